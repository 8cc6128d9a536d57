/**
 * Follows the manual as a new user would, on the machine's own Node. It works in a fresh clone of the last commit,
 * with an empty project beside it, and needs the npm registry.
 *
 * - An `sh` block runs in the clone, and an `sh app` block in the project, one line at a time.
 * - A `console` block runs in the project, and must print what it shows.
 * - The `ts` blocks are left to `npm test`.
 *
 * It then installs the package from git, compiles consumers of every module, and lints the tarball.
 */
import { spawnSync } from "node:child_process"
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { delimiter, join } from "node:path"
import { compilers, writeConsumers } from "./consumers.ts"

const repository = join(import.meta.dirname, "..")
const scratch = mkdtempSync(join(tmpdir(), "treetell-package-"))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }))
const [clone, app, fromGit] = [join(scratch, "treetell"), join(scratch, "app"), join(scratch, "from-git")]

// Remove what `npm run` adds to the environment, since it puts this checkout's Node and tools first.
const hostPath = (process.env.PATH ?? "")
  .split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
const hostEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$|NODE$)/.test(name))
)

const sh = (cwd: string, line: string, expected?: string) => {
  console.log(`$ ${line}`)
  const PATH = [join(app, "node_modules/.bin"), ...hostPath].join(delimiter)
  const env = { ...hostEnv, PATH, XDG_CACHE_HOME: join(scratch, "cache") }
  const { status, stdout } = spawnSync("bash", ["-c", `exec 2>&1; ${line}`], {
    cwd,
    env,
    encoding: "utf8",
    maxBuffer: Infinity
  })
  if (status === 0 && (expected ?? stdout) === stdout) return
  console.error(
    `${stdout}FAILED with exit code ${status}${expected === undefined ? "" : `, and expected:\n${expected}`}`
  )
  process.exit(1)
}

const blocksOf = (page: string) =>
  Array.from(
    readFileSync(join(clone, page), "utf8").matchAll(/^```(.*?)\n(.*?)^```$/gms),
    ([, kind = "", text = ""]) => ({ kind, text })
  )

sh(scratch, `git clone -q "${repository}" treetell`)
for (const project of [app, fromGit]) {
  mkdirSync(project)
  writeFileSync(join(project, "package.json"), '{ "type": "module" }')
}

// Commands that `.ci/run` runs are skipped here, because this script is one of them.
const ci = [...readFileSync(join(clone, ".ci/run"), "utf8").split("\n"), ".ci/run"]
const pages = readdirSync(join(clone, "docs")).filter((name) => name.endsWith(".md"))
for (const { kind, text } of ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap(blocksOf)) {
  if (kind === "console") {
    for (const step of text.split(/^\$ /m).slice(1))
      sh(app, step.slice(0, step.indexOf("\n")), step.slice(step.indexOf("\n") + 1))
  } else if (kind === "sh" || kind === "sh app") {
    for (const line of text.trim().split("\n")) {
      const isCheck = line
        .replace(/\s+#.*/, "")
        .split(" && ")
        .every((part) => ci.includes(part))
      // The course's server would never end, so here it only writes its pages. `check:course` starts it.
      const terminating = line.replace(/npm run course .*/, "npm run course -- --out ../site")
      if (!isCheck) sh(kind === "sh" ? clone : app, terminating)
    }
  }
}

sh(fromGit, `npm install "git+file://${clone}" effect@4.2.1 @effect/platform-node@4.2.1`)
const example = blocksOf("README.md").find(({ kind }) => kind === "ts")?.text ?? ""
for (const project of [app, fromGit]) {
  writeFileSync(join(project, "example.ts"), example)
  sh(project, "mkdir -p src/empty && npx --no treetell count src", "1\tsrc\n0\tsrc/empty\n")
  sh(
    project,
    `"${clone}/node_modules/typescript/bin/tsc" --strict --skipLibCheck --module nodenext example.ts && node example.js | grep src/empty`
  )
}

// Each consumer is compiled alone, because one module's imports could help the compiler to name another's types.
for (const [index, tsc] of compilers.entries()) {
  const folder = `consumers-${index}`
  const cwd = join(app, folder)
  mkdirSync(cwd)
  sh(cwd, `node "${tsc}" --init`)
  for (const name of await writeConsumers(app, folder)) {
    writeFileSync(join(cwd, `${name}.json`), JSON.stringify({ extends: "./tsconfig.json", files: [name] }))
  }
  sh(cwd, `node "${tsc}" --build *.ts.json`)
}

sh(clone, "npx --no -- publint run --strict treetell-*.tgz")
sh(clone, "npx --no -- attw --profile esm-only treetell-*.tgz")
console.log("ok")
