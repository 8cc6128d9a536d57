/**
 * Finds the build output of the projects in a tree, and deletes it. `plan` changes nothing. `remove` checks one entry
 * of a plan again and deletes it. `run` runs a project's own clean command, such as `mvn clean`.
 *
 * The work has four steps:
 *
 * - `find.ts` finds the build folders, such as `target`, that the rules in `rules.ts` name.
 * - `classify.ts` decides for each file in a build folder whether the build tool wrote it.
 * - `guards.ts` applies the safety checks, and creates the plan's entries.
 * - `remove.ts` deletes an entry.
 *
 * `plan.ts` runs the first three steps for each root.
 *
 * The files of this folder share these terms:
 *
 * - A marker is a file that identifies a project, such as `Cargo.toml`.
 * - A proof is a file that shows that the tool has written in a folder, such as `CMakeCache.txt`.
 * - Records are a tool's own lists of the files that it wrote, such as a lock file.
 * - A layout describes where a tool writes in its build folder.
 * - A leftover is a folder that a killed run had begun to delete.
 */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as ChildProcess from "effect/process/ChildProcess"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Schema from "effect/Schema"
import { Unreadable, type WalkError } from "../../disk/FileError.ts"
import { checkCount, millisOf } from "../../disk/options.ts"
import { isWindows } from "../../disk/paths.ts"
import { describeError, realPathOf } from "../../disk/platformError.ts"
import * as Walk from "../../walk/Walk.ts"
import { commandFor } from "../executable.ts"
import { withoutGitVariables } from "./git.ts"
import { problemsOf } from "./globs.ts"
import { planRoots } from "./plan.ts"
import { removeEntry } from "./remove.ts"
import * as BuiltIn from "./rules.ts"
import type { Command, CommandRule, Entry, Kept, Options, Plan, Rule } from "./types.ts"

export { Kept } from "./types.ts"
export type { Command, CommandRule, Entry, Options, Plan, Rule, Withheld } from "./types.ts"

/**
 * The built-in rules, for Node, Cargo, Maven, CMake and other tools. To add a rule of your own, pass
 * `rules: [...Clean.rules, yours]` to `plan`.
 *
 * **Example**
 *
 * ```ts
 * import { Clean } from "treetell"
 *
 * const cargo = Clean.rules.find((rule) => rule.kind === "cargo")
 * console.log(cargo?.markers, cargo?.folders) // => ["Cargo.toml"] ["target"]
 * ```
 */
export const rules: ReadonlyArray<Rule> = BuiltIn.rules

/** The built-in commands: `git gc`, `mvn clean`, `cabal clean` and `ccbuild distclean`. */
export const commands: ReadonlyArray<CommandRule> = BuiltIn.commands

/** The error of `run`: a command could not be started, or ended with an exit code other than 0. */
export class CommandFailed extends Schema.TaggedError<CommandFailed>()("CommandFailed", {
  /** The directory in which the command was to run. */
  path: Schema.String,
  /** The command line, and how it failed. */
  detail: Schema.String
}) {
  override get message(): string {
    return `${this.path}: ${this.detail}`
  }
}

/** Checks that `path` is a directory that can be listed, and finds its real path. */
const openRoot = (path: string) =>
  Effect.map(Effect.andThen(Walk.open(path), realPathOf(path)), (realPath) => ({ path, realPath }))

/** Rejects invalid options. If `olderThan` is given, returns the cutoff: the current time minus `olderThan`. */
const checkOptions = Effect.fnUntraced(function* (path: string, options: Options<unknown, unknown>) {
  yield* checkCount(path, "maxDepth", options.maxDepth)
  const [reason] = options.rules?.flatMap(problemsOf) ?? []
  if (reason !== undefined) return yield* new Unreadable({ path, reason })
  if (options.olderThan === undefined) return undefined
  const age = yield* millisOf(path, "olderThan", options.olderThan)
  return (yield* Clock.currentTimeMillis) - age
})

/**
 * Lists the build output under `root` that may be deleted, and what is kept and why. It changes nothing, and runs
 * no code from the tree.
 *
 * A file may be deleted in two cases: the build tool's own records (such as a lock file) list the file, or the file
 * is in a place where only the tool writes. If every file of a build folder may be deleted, the whole folder is one
 * entry. Otherwise each deletable file or subfolder is an entry, and the build folder is listed in `kept`.
 *
 * `ChildProcessSpawner` is used only inside a repository, to ask git which files it tracks.
 *
 * Fails with a `WalkError` if `root` cannot be read, and with `Unreadable` if an option or a rule's glob is
 * invalid. It also fails if something below `root` cannot be read, unless you pass `onError`.
 *
 * **Example**
 *
 * ```ts
 * import * as NodeServices from "@effect/platform-node/NodeServices"
 * import { Effect, Layer } from "effect"
 * import { Clean, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({
 *   "game/Cargo.toml": "",
 *   "game/target/CACHEDIR.TAG": "",
 *   "game/target/debug/deps/librand.rlib": "compiled",
 *   "game/target/debug/slot1.ron": "a saved game"
 * })
 * const services = Layer.provideMerge(disk, NodeServices.layer)
 *
 * const { entries, kept } = await Effect.runPromise(Effect.provide(Clean.plan("game"), services))
 * console.log(entries.map((entry) => entry.path)) // => ["game/target/debug/deps", "game/target/CACHEDIR.TAG"]
 * console.log(kept.map((folder) => [folder.path, folder.bytes])) // => [["game/target", 12]]
 * ```
 */
export const plan: <E = never, R = never>(
  root: string,
  options?: Options<E, R>
) => Effect.Effect<Plan, WalkError | E, FileSystem | ChildProcessSpawner | R> = Effect.fn("Clean.plan")(
  function* <E, R>(root: string, options: Options<E, R> = {}) {
    const cutoff = yield* checkOptions(root, options)
    return yield* planRoots([yield* openRoot(root)], cutoff, options)
  }
)

/**
 * Like `plan`, for several roots, which may overlap. Each folder is listed once. If roots overlap, a path that
 * `options.exclude` matches under one root is kept, even when it is reached from another.
 *
 * Fails as `plan` does, except that `onError` also receives the error of a root that cannot be read.
 *
 * **Example**
 *
 * ```ts
 * import * as NodeServices from "@effect/platform-node/NodeServices"
 * import { Effect, Layer } from "effect"
 * import { Clean, MemoryFileSystem } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "code/app/main.py": "", "code/app/__pycache__/main.pyc": "" })
 * const services = Layer.provideMerge(disk, NodeServices.layer)
 *
 * const plan = await Effect.runPromise(Effect.provide(Clean.planAll(["code", "code/app"]), services))
 * console.log(plan.entries.map((entry) => entry.path)) // => ["code/app/__pycache__"]
 * ```
 */
export const planAll: <E = never, R = never>(
  roots: ReadonlyArray<string>,
  options?: Options<E, R>
) => Effect.Effect<Plan, WalkError | E, FileSystem | ChildProcessSpawner | R> = Effect.fn("Clean.planAll")(
  function* <E, R>(roots: ReadonlyArray<string>, options: Options<E, R> = {}) {
    const cutoff = yield* checkOptions(roots[0] ?? ".", options)
    const onError: (error: WalkError) => Effect.Effect<void, WalkError | E, R> =
      options.onError ?? Effect.fail
    const readableRoots = yield* Effect.forEach(roots, (root) =>
      Effect.catch(Effect.asSome(openRoot(root)), (error) => Effect.as(onError(error), Option.none()))
    )
    return yield* planRoots(readableRoots.flatMap(Option.toArray), cutoff, options)
  }
)

/**
 * Checks an entry of a plan again, and deletes it permanently. Remove the entries in the plan's order. That order
 * deletes a tool's lists of its files last, so that a later run can finish an interrupted one.
 *
 * A folder is renamed before it is emptied. A killed run therefore leaves no half-empty folder under the original
 * name, and the next plan lists the renamed folder.
 *
 * Fails with `Kept` if the entry may no longer be deleted. The reason is `Changed` if the entry was replaced, or if
 * another run has deleted it. Fails with a `WalkError` if the entry cannot be read or deleted.
 *
 * **Example**
 *
 * ```ts
 * import * as NodeServices from "@effect/platform-node/NodeServices"
 * import { Effect, FileSystem, Layer } from "effect"
 * import { Clean, MemoryFileSystem } from "treetell"
 *
 * const tidy = Effect.gen(function* () {
 *   const plan = yield* Clean.plan("app")
 *   for (const entry of plan.entries) {
 *     yield* Effect.catchTag(Clean.remove(entry), "Kept", (kept) => Effect.logInfo(kept.message))
 *   }
 *   return yield* FileSystem.FileSystem.use((fs) => fs.readDirectory("app"))
 * })
 *
 * const disk = MemoryFileSystem.layer({ "app/main.py": "", "app/__pycache__/main.pyc": "" })
 * const services = Layer.provideMerge(disk, NodeServices.layer)
 * console.log(await Effect.runPromise(Effect.provide(tidy, services))) // => ["main.py"]
 * ```
 */
export const remove: (
  entry: Entry
) => Effect.Effect<void, Kept | WalkError, FileSystem | ChildProcessSpawner> =
  Effect.fn("Clean.remove")(removeEntry)

/**
 * Runs one of a plan's `commands` in its directory, with no shell and with its output on stderr.
 *
 * **Warning:** this executes the project's own code, and checks nothing again. Take the command from a fresh plan.
 *
 * Fails with `CommandFailed`. If the program is not installed, `run` logs a warning and succeeds. On Windows, `run`
 * fails without the `FileSystem` service, although its type does not require it. It uses that service to find the
 * installed program, because Windows would prefer a program of the same name in the project's folder.
 *
 * **Example**
 *
 * ```ts
 * import * as NodeServices from "@effect/platform-node/NodeServices"
 * import { Effect } from "effect"
 * import { Clean } from "treetell"
 *
 * const failing = Clean.run({ path: ".", program: "false", args: [] })
 * const error = await Effect.runPromise(Effect.provide(Effect.flip(failing), NodeServices.layer))
 * console.log(error.detail) // => false ended with exit code 1
 * ```
 */
export const run: (command: Command) => Effect.Effect<void, CommandFailed, ChildProcessSpawner> = Effect.fn(
  "Clean.run"
)(function* ({ args, path, program }) {
  const fail = (why: string) => new CommandFailed({ path, detail: `${[program, ...args].join(" ")} ${why}` })
  if (!path.isWellFormed()) return yield* fail("cannot start in a folder whose name is not UTF-8")
  const fs = yield* Effect.serviceOption(FileSystem)
  if (isWindows && Option.isNone(fs)) return yield* fail("cannot be looked for safely without a FileSystem")
  const options: ChildProcess.CommandOptions = {
    cwd: path,
    extendEnv: true,
    env: withoutGitVariables,
    stdin: "ignore",
    // File descriptor 2 is this process's stderr.
    stdout: 2,
    stderr: 2
  }
  // `commandFor` needs the `FileSystem` to keep Windows from running a program of that name in the project. It returns
  // a command, which is itself the effect that starts the program, so `flatten` runs both.
  const start = Option.isSome(fs)
    ? Effect.flatten(Effect.provideService(commandFor(program, args, options), FileSystem, fs.value))
    : ChildProcess.make(program, args, options)
  const code = yield* Effect.scoped(Effect.flatMap(start, (child) => child.exitCode)).pipe(
    Effect.catch((error) =>
      error.reason._tag === "NotFound" && error.reason.method === "spawn"
        ? Effect.as(Effect.logWarning(`${path}: ${program} is not installed, so it was not run`), 0)
        : Effect.fail(fail(`failed: ${describeError(error)}`))
    )
  )
  if (code !== 0) return yield* fail(`ended with exit code ${code}`)
})
