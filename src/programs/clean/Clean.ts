/**
 * Finds the build output of the projects in a tree, and deletes it. `plan` changes nothing. `remove` checks one
 * entry of a plan again and deletes it.
 *
 * The work has three steps. `find.ts` finds the build folders that `rules.ts` names. `account.ts` accounts for each
 * file in them, and `guards.ts` turns that account into entries. `remove.ts` deletes an entry.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import * as ChildProcess from "effect/process/ChildProcess"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Schema from "effect/Schema"
import type { WalkError } from "../../disk/FileError.ts"
import { checkCount } from "../../disk/options.ts"
import { isWindows } from "../../disk/paths.ts"
import { describe } from "../../disk/platformError.ts"
import { realPathOf } from "../../walk/directory.ts"
import * as Walk from "../../walk/Walk.ts"
import { commandFor } from "../executable.ts"
import { withoutGitVariables } from "./git.ts"
import { checkRule } from "./globs.ts"
import { planRoots } from "./plan.ts"
import { cutOff } from "./recency.ts"
import { removeEntry } from "./remove.ts"
import * as BuiltIn from "./rules.ts"
import type { Command, CommandRule, Entry, Kept, Options, Plan, Rule } from "./types.ts"

export { Kept } from "./types.ts"
export type { Command, CommandRule, Entry, Options, Plan, Rule, Withheld } from "./types.ts"

/**
 * The built-in rules, for Node, Cargo, Maven, CMake and other tools. To add a rule of your own, pass them on with it
 * as the option `rules`.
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
  path: Schema.String,
  detail: Schema.String
}) {
  override get message(): string {
    return `${this.path}: ${this.detail}`
  }
}

const rootAt = (path: string) =>
  Effect.map(Effect.andThen(Walk.open(path), realPathOf(path)), (realPath) => ({ path, realPath }))

/** Refuses options that make no sense, and returns the time after which a write is recent. */
const checkOptions = Effect.fnUntraced(function* (path: string, options: Options<unknown, unknown>) {
  yield* checkCount(path, "maxDepth", options.maxDepth)
  for (const rule of options.rules ?? []) yield* checkRule(path, rule)
  return yield* cutOff(path, options.olderThan)
})

/**
 * Lists what may be deleted under `root`, and what stays and why. It changes nothing, and runs no code from the tree.
 *
 * A file may go if its tool's own records name it, or if it lies where only the tool writes. If that is true of all
 * of a build folder, the folder is one entry. Otherwise the entries are its parts, and the folder is also in `kept`.
 * The spawner is used to ask git what it tracks, and only inside a repository.
 *
 * It fails with a `WalkError` if `root` cannot be read, and with `Unreadable` if an option or a rule's glob makes no
 * sense. An error further down also ends it, unless you pass `onError`.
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
 * console.log(entries.map((it) => it.path)) // => ["game/target/debug/deps", "game/target/CACHEDIR.TAG"]
 * console.log(kept.map((it) => [it.path, it.bytes])) // => [["game/target", 12]]
 * ```
 */
export const plan: <E = never, R = never>(
  root: string,
  options?: Options<E, R>
) => Effect.Effect<Plan, WalkError | E, FileSystem | ChildProcessSpawner | R> = Effect.fn("Clean.plan")(
  function* <E, R>(root: string, options: Options<E, R> = {}) {
    const since = yield* checkOptions(root, options)
    return yield* planRoots([yield* rootAt(root)], since, options)
  }
)

/**
 * Like `plan`, for several roots, which may overlap. Each folder is listed once, and what an exclude protects under
 * one root is protected under all of them. It fails as `plan` does, but a root that cannot be read goes to `onError`.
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
 * console.log(plan.entries.map((it) => it.path)) // => ["code/app/__pycache__"]
 * ```
 */
export const planAll: <E = never, R = never>(
  roots: ReadonlyArray<string>,
  options?: Options<E, R>
) => Effect.Effect<Plan, WalkError | E, FileSystem | ChildProcessSpawner | R> = Effect.fn("Clean.planAll")(
  function* <E, R>(roots: ReadonlyArray<string>, options: Options<E, R> = {}) {
    const since = yield* checkOptions(roots[0] ?? ".", options)
    const onError: (error: WalkError) => Effect.Effect<void, WalkError | E, R> =
      options.onError ?? Effect.fail
    const found = yield* Effect.forEach(roots, (root) =>
      Effect.catch(Effect.asSome(rootAt(root)), (error) => Effect.as(onError(error), Option.none()))
    )
    return yield* planRoots(found.flatMap(Option.toArray), since, options)
  }
)

/**
 * Checks an entry again, and deletes it for good. A folder is renamed before it is emptied, so a killed run leaves
 * nothing half empty under its own name, and the next plan lists what is left. Remove the entries in the plan's
 * order, which puts a tool's records last.
 *
 * It fails with `Kept` if the entry may no longer go. The reason is `Changed` if the entry was replaced, or if another
 * run has taken it. It fails with a `WalkError` if the entry cannot be read or deleted.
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
) => Effect.Effect<void, Kept | WalkError, FileSystem | ChildProcessSpawner> = Effect.fn("Clean.remove")(
  function* ({ check, path }) {
    yield* removeEntry(path, yield* check)
  }
)

/**
 * Runs one of a plan's `commands` in its directory, with no shell and with its output on stderr.
 *
 * **Warning:** this executes the project's own code, and checks nothing again. Take the command from a fresh plan.
 *
 * It fails with `CommandFailed`. A program that is not installed is only a warning in Effect's log. On Windows it also
 * needs a `FileSystem` in context, so that it can look for the program outside the project.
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
    stdout: 2,
    stderr: 2
  }
  const start = Option.isSome(fs)
    ? Effect.flatten(Effect.provideService(commandFor(program, args, options), FileSystem, fs.value))
    : ChildProcess.make(program, args, options)
  const code = yield* Effect.scoped(Effect.flatMap(start, (child) => child.exitCode)).pipe(
    Effect.catch((error) =>
      error.reason._tag === "NotFound" && error.reason.method === "spawn"
        ? Effect.as(Effect.logWarning(`${path}: ${program} is not installed, so it was not run`), 0)
        : Effect.fail(fail(`failed: ${describe(error)}`))
    )
  )
  if (code !== 0) return yield* fail(`ended with exit code ${code}`)
})
