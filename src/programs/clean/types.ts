/** The public types of `Clean`. */
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Schema from "effect/Schema"
import type { WalkError } from "../../disk/FileError.ts"
import type * as Walk from "../../walk/Walk.ts"

/** Says which folders a kind of project builds. A folder under a rule of your own goes whole or not at all. */
export interface Rule {
  /** The name that the plan gives to this kind of project, such as `cargo`. */
  readonly kind: string
  /** The files that identify a project, as globs for a name or as plain paths. One of them must exist. */
  readonly markers: ReadonlyArray<string>
  /** The build folders, as plain names or as paths from the project's directory. */
  readonly folders: ReadonlyArray<string>
  /**
   * Globs for files that only the tool writes, up to three levels into the folder. A folder with a common name, such
   * as `build`, stays unless it holds one of them or, under a rule of your own, git ignores it.
   */
  readonly proofs?: ReadonlyArray<string> | undefined
  /** Globs for files that keep the whole folder, up to three levels into it. */
  readonly unless?: ReadonlyArray<string> | undefined
  /**
   * Globs for all the files and folders that the tool writes in the folder. Any other file keeps the folder.
   *
   * **Warning:** without `made`, everything in the folder is deleted. The exception is a rule with the `kind` and
   * folder of a built-in rule, which is treated like that rule.
   */
  readonly made?: ReadonlyArray<string> | undefined
}

/** A project's own clean command. It applies to each directory that has an entry named `marker`. */
export interface CommandRule {
  readonly marker: string
  readonly program: string
  readonly args: ReadonlyArray<string>
  /** If true, the command is withheld wherever something below its directory is kept or excluded. */
  readonly deletesOutput: boolean
}

/**
 * A build folder that stays, whole or in part. A plan lists these, and `remove` fails with one. `detail` says why in
 * words, and names the files. `reason` is one of:
 *
 * - `Link`: it is a link, or holds a Windows junction that deletion would enter.
 * - `OtherFileSystem`: it is or holds a mount point.
 * - `Repository`: it holds a repository.
 * - `Tracked`: git tracks files in it.
 * - `Spared`: it holds something excluded, a key or a database, or a file that is not known to be the tool's.
 * - `Unproven`: it has a common name, and nothing shows that the tool wrote in it.
 * - `Recent`: its project was changed within `olderThan`.
 * - `CannotTell`: git failed, or not all of the folder can be read.
 * - `Changed`: it or its marker has changed since the plan was made.
 */
export class Kept extends Schema.TaggedError<Kept>()("Kept", {
  path: Schema.String,
  reason: Schema.Literals([
    "Link",
    "OtherFileSystem",
    "Repository",
    "Tracked",
    "Spared",
    "Unproven",
    "Recent",
    "CannotTell",
    "Changed"
  ]),
  detail: Schema.String,
  /** The size of what stays, if the folder was read. */
  bytes: Schema.optional(Schema.Finite)
}) {
  override get message(): string {
    return `${this.path}: kept, as ${this.detail}`
  }
}

/** The options of `plan`. A build folder that holds something excluded or pruned is kept whole. */
export interface Options<E = never, R = never> extends Pick<
  Walk.Options<E, R>,
  "maxDepth" | "exclude" | "prune" | "onError"
> {
  /** Replaces the built-in rules. To add to them, pass `[...Clean.rules, yours]`. */
  readonly rules?: ReadonlyArray<Rule> | undefined
  /** Replaces the built-in commands. */
  readonly commands?: ReadonlyArray<CommandRule> | undefined
  /** Keeps the output of a project in which a file was written within this time. A monorepo is one project. */
  readonly olderThan?: Duration.Input | undefined
}

/** Something that may be deleted whole: a build folder, or a file or folder inside a build folder that stays. */
export interface Entry {
  readonly path: string
  /** The absolute path, with the links that lead to the root resolved. Use it to compare entries of two plans. */
  readonly realPath: string
  /** The `kind` of the rule that found it. */
  readonly kind: string
  /** The sum of its files' lengths, which is not the same as disk use. */
  readonly bytes: number
  /** The build folder that this is a part of, if the rest of that folder stays. */
  readonly partOf?: string | undefined
  /** What a part is. An entry that is not a part is always a directory. */
  readonly type?: Walk.Entry["type"] | undefined
  /** Succeeds with `realPath` if the entry is still the same one and may still go. `remove` runs this first. */
  readonly check: Effect.Effect<string, Kept | WalkError, FileSystem | ChildProcessSpawner>
}

/** A command to run in the directory `path`. */
export interface Command extends Pick<CommandRule, "program" | "args"> {
  readonly path: string
}

/** A command that must not be run. `detail` says why. */
export interface Withheld extends Command {
  readonly detail: string
}

/** The result of `plan`. */
export interface Plan {
  /** What may be deleted, in the order in which to pass it to `remove`. */
  readonly entries: ReadonlyArray<Entry>
  /** The build folders that stay, whole or in part. */
  readonly kept: ReadonlyArray<Kept>
  /** The projects' own clean commands, which may be passed to `run`. */
  readonly commands: ReadonlyArray<Command>
  /** The commands that apply but must not run, if there are any. */
  readonly withheld?: ReadonlyArray<Withheld> | undefined
  /** The excludes that match nothing at any depth, and so protect nothing, if there are any. */
  readonly unmatched?: ReadonlyArray<string> | undefined
}
