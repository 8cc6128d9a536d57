import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { expect, layer } from "@effect/vitest"
import { Effect, Record, Schedule } from "effect"
import { spawnSync } from "node:child_process"
import { globSync, linkSync, readFileSync, renameSync, writeFileSync } from "node:fs"
import { gitEnv, setUp } from "../support/cli.ts"
import { link } from "../support/trees.ts"
import { empty, filesIn, folder, fromUnix, node, textOf, treetell, unix } from "./windows.ts"

const project = (path) => ({ [`${path}/package.json`]: "{}", [`${path}/node_modules/.bin/x.js`]: "" })

const modulesIn = (cwd) => filesIn(cwd).filter((path) => path.endsWith("x.js"))

const toUnix = (text) => (text?.startsWith("C:") ? unix(text) : text?.replaceAll("\\", "/"))

/** Runs the commands that `plan.ts` left in the folder `mailbox` with this machine's git, translating their paths. */
const answer = (mailbox) => {
  for (const file of globSync(`${unix(mailbox)}/*.command`)) {
    const { args, cwd, env } = JSON.parse(readFileSync(file, "utf8"))
    const options = { cwd: toUnix(cwd), env: Record.map({ ...gitEnv, ...env }, toUnix), encoding: "utf8" }
    const { status, stderr, stdout } = spawnSync("git", args.map(toUnix), options)
    writeFileSync(file, JSON.stringify({ code: status, stdout: fromUnix(stdout), stderr }))
    renameSync(file, file.replace(/command$/, "result"))
  }
}

const planWithGit = Effect.fnUntraced(function* (cwd, root) {
  const mailbox = yield* folder(empty("git.exe"))
  yield* Effect.forkScoped(
    Effect.repeat(
      Effect.sync(() => answer(mailbox)),
      Schedule.spaced(10)
    )
  )
  const { stderr, stdout } = yield* node(cwd, ["C:\\app\\plan.mjs", root, mailbox], {
    env: { Path: mailbox }
  })
  expect(stderr).toBe("")
  return JSON.parse(stdout)
})

layer(NodeFileSystem.layer, { excludeTestServices: true })("clean", (it) => {
  it.effect.each(["keep\\node_modules", "KEEP", "@\\Code\\keep\\", "keep\\node_modules\\.bin\\x.js"])(
    "--exclude %s protects",
    (pattern) =>
      Effect.gen(function* () {
        const cwd = yield* folder({ ...project("code/keep"), ...project("code/other") })
        const { code } = yield* treetell(cwd, `clean code --yes --exclude ${pattern.replace("@", cwd)}`)
        expect([code, modulesIn(cwd)]).toEqual([0, ["code/keep/node_modules/.bin/x.js"]])
      })
  )

  it.effect("does not ask a repository whose name begins that of the root", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({
        ...empty("app-old/build.gradle app-old/build/by-hand app/build.gradle"),
        "app/.gitignore": "build"
      })
      yield* setUp(unix(cwd), "git init -q app")
      expect((yield* planWithGit(cwd, `${cwd}\\app-old`)).planned).toEqual([])
    })
  )

  it.effect("asks the repository above the root", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({ ...project("in/tracked"), ...project("in/free") })
      yield* setUp(unix(cwd), "git init -q; git add in/tracked")
      expect(yield* planWithGit(cwd, `${cwd}\\in`)).toEqual({
        planned: [`${cwd}\\in\\free\\node_modules`],
        kept: [expect.stringMatching(/tracked/i)]
      })
    })
  )

  it.effect("does not run a git.exe from the current folder", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({ ...project("app"), "app/.git/": "" })
      linkSync(unix("C:\\node.exe"), unix(`${cwd}\\git.exe`))
      const { stderr } = yield* treetell(cwd, "clean app --yes", { env: { Path: ".;C:\\windows" } })
      expect(stderr).toContain("git is not installed")
      expect(modulesIn(cwd)).toHaveLength(1)
    })
  )

  it.effect("runs mvn.cmd from the search path, and not the project's", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({
        "my tools/mvn.cmd": "@echo installed %1>ran",
        "app/mvn.cmd": "@echo planted %1>ran",
        "app/pom.xml": ""
      })
      const env = { Path: `${cwd}\\my tools` }
      expect(yield* treetell(cwd, "clean app --yes --run-commands", { env })).toMatchObject({ code: 0 })
      expect(textOf(`${cwd}\\app\\ran`)).toMatch(/^installed /)
    })
  )

  it.effect("leaves the software that is installed under AppData", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({ ...project("AppData/Local/Programs/editor"), ...project("code") })
      yield* treetell(cwd, `clean ${cwd} --yes`, { env: { USERPROFILE: cwd } })
      expect(modulesIn(cwd)).toEqual(["AppData/Local/Programs/editor/node_modules/.bin/x.js"])
    })
  )

  it.effect("deletes nothing through a junction", () =>
    Effect.gen(function* () {
      const cwd = yield* folder({
        "store/x.js": "",
        "code/app/package.json": "{}",
        "code/app/node_modules": link("../../store")
      })
      const { code, stdout } = yield* treetell(cwd, "clean code --yes")
      expect([code, stdout, filesIn(`${cwd}\\store`)]).toEqual([0, "", ["x.js"]])
    })
  )

  it.effect("gives rsync patterns with slashes", () =>
    Effect.gen(function* () {
      const { stdout } = yield* treetell(yield* folder(project("code/app")), "clean .\\code --format rsync")
      expect(stdout).toBe("/app/node_modules/\n")
    })
  )
})
