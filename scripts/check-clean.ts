/**
 * Checks `treetell clean` on projects that real tools have built, with and without git. It plants a person's files
 * in each build folder, and requires that none is lost, that 95% of the built bytes go, and that the project
 * builds again.
 *
 * Arguments name the projects to check (see `clean/projects.ts`). With none, it checks the usual ones.
 */
import { spawnSync } from "node:child_process"
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync
} from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { bundle } from "./bundle.ts"
import { others, type Project, usual } from "./clean/projects.ts"

const LEAST_FREED = 0.95

const scratch = mkdtempSync(join(tmpdir(), "treetell-clean-"))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }))
await bundle(join(scratch, "bin"))
const treetell = `"${process.execPath}" "${join(scratch, "bin/treetell.cjs")}"`

const gitConfig = join(scratch, "gitconfig")
writeFileSync(gitConfig, "[user]\nname = test\nemail = test@example.invalid\n")
const env = {
  ...process.env,
  GIT_CONFIG_GLOBAL: gitConfig,
  NEXT_TELEMETRY_DISABLED: "1",
  NUXT_TELEMETRY_DISABLED: "1"
}

const shell = (cwd: string, script: string) => {
  const { status, stderr, stdout } = spawnSync("bash", ["-eo", "pipefail", "-c", script], {
    cwd,
    env,
    encoding: "utf8"
  })
  if (status !== 0) throw new Error(`${script}\n${stdout}${stderr}`)
  return stdout
}

const write = (path: string, text: string) => {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}

const sizeOf = (path: string): number => {
  const info = lstatSync(path, { throwIfNoEntry: false })
  if (info?.isDirectory()) return readdirSync(path).reduce((sum, name) => sum + sizeOf(join(path, name)), 0)
  return info?.isFile() ? info.size : 0
}

/** Returns the share of the built bytes that went, or throws what went wrong. */
const check = (project: Project, withGit: boolean) => {
  const top = join(mkdtempSync(join(scratch, "project-")), "app")
  const builtBytes = () => project.folders.reduce((sum, folder) => sum + sizeOf(join(top, folder)), 0)
  for (const [path, text] of Object.entries(project.sources)) write(join(top, path), text)
  shell(top, project.prepare ?? "")
  if (withGit) {
    write(join(top, ".gitignore"), project.folders.join("\n"))
    shell(top, "git init; git add .; git commit -m sources")
  }
  shell(top, project.build)
  const built = builtBytes()

  // With nothing of a person's in them, the folders go whole, unless the tool has cloned a repository there.
  const listed = shell(top, `${treetell} clean | cut -f3`).trim().split("\n")
  const inPart = project.folders.filter((folder) => !listed.includes(`./${folder}`))
  if (inPart.length > 0 && !shell(top, `find ${inPart.join(" ")} -name .git`))
    throw new Error(`not listed whole: ${shell(top, `${treetell} clean 2>&1 >/dev/null`)}`)

  const planted = project.planted.split(/\s+/).map((path) => join(top, path))
  const content = '{ "name": "mine", "version": "1.0.0" }'
  for (const path of planted) write(path, content)
  const expectNoneLost = (when: string) => {
    const lost = planted.filter((path) => !existsSync(path) || readFileSync(path, "utf8") !== content)
    if (lost.length > 0) throw new Error(`lost ${when}: ${lost.join(", ")}`)
  }

  // People also pipe the plan to rm, so one of the two variants does that.
  shell(top, withGit ? `${treetell} clean --yes` : `${treetell} clean -0 | cut -zf3 | xargs -0 rm -r`)
  expectNoneLost("by clean")
  const freed = 1 - (builtBytes() - planted.length * content.length) / built
  if (!(freed >= LEAST_FREED)) throw new Error(`only ${(freed * 100).toFixed(1)}% of ${built} bytes went`)
  // The tool's records are gone now, and that must not put what stayed in danger.
  shell(top, `${treetell} clean --yes`)
  expectNoneLost("by a second clean")
  shell(top, project.build)
  if (!project.prunes) expectNoneLost("by the next build")
  return `${(freed * 100).toFixed(1)}% of ${built} bytes went, and ${planted.length} planted files stayed`
}

const all = { ...usual, ...others }
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(usual)
let failed = 0
for (const name of names) {
  const project = all[name]
  if (project === undefined) throw new Error(`${name} is not one of ${Object.keys(all).join(", ")}`)
  for (const withGit of [true, false]) {
    const title = `${name} ${withGit ? "with" : "without"} git`
    try {
      console.log(`ok    ${title}: ${check(project, withGit)}`)
    } catch (error) {
      failed++
      console.log(`FAIL  ${title}: ${error instanceof Error ? error.message : String(error)}`)
    }
  }
}
console.log(`${names.length * 2 - failed} passed, ${failed} failed`)
process.exitCode = failed > 0 ? 1 : 0
