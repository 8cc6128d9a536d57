/**
 * Delete build output: rules as data, a pure decision, then deletion
 *
 * This lesson is based on a published Haskell program, which walks a tree of projects before a backup, and
 * runs each project's clean command. That program recognises the kind of project from its files. This
 * lesson's Haskell and Effect programs instead delete the build folders themselves. Both programs list a
 * folder, and then a pure function decides from the names in it what to delete, by a table of rules. The
 * resulting list of decisions, the plan, is a value, so it can be printed or tested before anything is
 * deleted.
 *
 * To try the deletion, this lesson's Haskell version needs a temporary directory. The Effect version calls
 * the same `fs.remove` that would delete from a disk, but it is given a tree in memory.
 *
 * If you name directories, the lesson only prints the plan and deletes nothing. Do not delete by that plan:
 * it knows only three kinds of project and two reasons to keep a folder, and it does not ask git which files
 * are tracked.
 *
 * @usage [DIR...]
 * @original Bram Neijt, "Clean up your projects before backup"
 * @library `Clean.plan` and `Clean.remove`, and `treetell clean`, which ask git and check each folder again before deleting it
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import { MemoryFileSystem } from "treetell"
import { join } from "../setUp.ts"

// `folder` is build output if a file named `marker` is beside it, and a file
// named `proof` is inside it. A rule with no `proof` needs only the marker.
type Rule = { kind: string; marker: string; folder: string; proof?: string }

const rules: ReadonlyArray<Rule> = [
  { kind: "node", marker: "package.json", folder: "node_modules" },
  {
    kind: "cargo",
    marker: "Cargo.toml",
    folder: "target",
    proof: "CACHEDIR.TAG"
  },
  {
    kind: "cmake",
    marker: "CMakeLists.txt",
    folder: "build",
    proof: "CMakeCache.txt"
  }
]

// `why` is the kind of project, or the reason to keep the folder: it holds a
// git repository ("Repository"), or it lacks the `proof` file ("Unproven").
type Verdict = { path: string; removable: boolean; why: string }

// `inside` holds the names of everything below `path`, at any depth.
const decide = (rule: Rule, path: string, inside: Array<string>): Verdict => {
  if (inside.includes(".git"))
    return { path, removable: false, why: "Repository" }
  if (rule.proof !== undefined && !inside.includes(rule.proof))
    return { path, removable: false, why: "Unproven" }
  return { path, removable: true, why: rule.kind }
}

// Returns the names of all entries, and the names of those that are folders.
const contents = Effect.fn(function* (
  path: string
): Effect.fn.Return<[Array<string>, Array<string>], PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = (yield* fs.readDirectory(path)).toSorted()
  const folders = yield* Effect.filter(names, (name) =>
    Effect.map(fs.lstat(join(path, name)), ({ type }) => type === "Directory")
  )
  return [names, folders]
})

const namesBelow = Effect.fn(function* (
  path: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const [names, folders] = yield* contents(path)
  const rest = yield* Effect.forEach(folders, (name) =>
    namesBelow(join(path, name))
  )
  return [...names, ...rest.flat()]
})

export const plan = Effect.fn(function* (
  root: string
): Effect.fn.Return<Array<Verdict>, PlatformError, FileSystem> {
  const [names, folders] = yield* contents(root)
  const verdicts = []
  for (const name of folders) {
    const path = join(root, name)
    const rule = rules.find(
      (r) => r.folder === name && names.includes(r.marker)
    )
    if (rule === undefined) verdicts.push(yield* plan(path))
    else verdicts.push([decide(rule, path, yield* namesBelow(path))])
  }
  return verdicts.flat()
})

// Prints the plan, and returns the paths that may be removed.
const report = Effect.fn(function* (
  root: string
): Effect.fn.Return<Array<string>, PlatformError, FileSystem> {
  const verdicts = yield* plan(root)
  for (const { removable, path, why } of verdicts)
    yield* Console.log(`${removable ? "may go" : "stays"}: ${path} (${why})`)
  return verdicts.filter(({ removable }) => removable).map(({ path }) => path)
})

const clean = Effect.fn(function* (
  root: string
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  for (const path of yield* report(root))
    yield* fs.remove(path, { recursive: true })
  yield* Console.log("after cleaning:")
  yield* report(root)
})

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(clean("code"), MemoryFileSystem.layer(code))

// Set-up
const code = {
  "code/game/CMakeLists.txt": "",
  "code/game/build/release.sh": "",
  "code/site/package.json": "",
  "code/site/node_modules/a.js": "",
  "code/tool/Cargo.toml": "",
  "code/tool/target/CACHEDIR.TAG": "",
  "code/web/package.json": "",
  "code/web/node_modules/fork/.git": ""
}

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, report), NodeFileSystem.layer)
