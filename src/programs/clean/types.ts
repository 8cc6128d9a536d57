/** The public types of `Clean`. */
import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Schema from "effect/Schema"
import type { WalkError } from "../../disk/FileError.ts"
import type * as Walk from "../../walk/Walk.ts"

/**
 * Describes one kind of project: the files that identify it, and the folders that its build tool writes.
 *
 * For the built-in rules, treetell has its own detailed knowledge of each tool's files, so it can delete part of a
 * folder. A rule for any other kind of project is a custom rule, and its folders are deleted whole or not at all.
 *
 * To extend a built-in rule, copy it and change its markers, as in `{ ...rule, markers: ["Cargo.toml.in"] }`. The copy
 * works like the original. It becomes a custom rule if you change its `kind` or set the field `made`. If you add a
 * folder to `folders`, that folder alone is treated as in a custom rule: all its files count as build output.
 *
 * **Warning:** the globs in `proofs`, `unless` and `made` are paths from the build folder. Unlike in `exclude`, `*.txt`
 * matches only at the top of that folder. To match deeper files too, write `**` and a slash before it.
 *
 * **Warning:** if a custom rule has no `made`, every file in its folders counts as build output, and is deleted.
 *
 * **Example**
 *
 * ```ts
 * import * as NodeServices from "@effect/platform-node/NodeServices"
 * import { Effect, Layer } from "effect"
 * import { Clean, MemoryFileSystem } from "treetell"
 *
 * const site: Clean.Rule = { kind: "site", markers: ["site.toml"], folders: ["_site"], made: ["*.html"] }
 *
 * const disk = MemoryFileSystem.layer({
 *   "blog/site.toml": "",
 *   "blog/_site/index.html": "",
 *   "shop/site.toml": "",
 *   "shop/_site/notes.txt": ""
 * })
 * const services = Layer.provideMerge(disk, NodeServices.layer)
 *
 * const { entries, kept } = await Effect.runPromise(Effect.provide(Clean.plan(".", { rules: [site] }), services))
 * console.log(entries.map((entry) => entry.path)) // => ["./blog/_site"]
 * console.log(kept.map((folder) => folder.path)) // => ["./shop/_site"]
 * ```
 */
export interface Rule {
  /** The name that the plan gives to this kind of project, such as `cargo`. */
  readonly kind: string
  /**
   * The files that identify a project. One of them must exist. Each is a glob for a file name, such as `*.csproj`, or
   * a relative path with no wildcards, such as `ProjectSettings/ProjectVersion.txt`.
   */
  readonly markers: ReadonlyArray<string>
  /** The build folders, relative to the project's directory, such as `target` or `.terraform/providers`. */
  readonly folders: ReadonlyArray<string>
  /**
   * Globs for files that prove that the build tool wrote in a build folder, such as `CMakeCache.txt`. Only the top
   * three levels of the folder are searched for them.
   *
   * A proof is needed only for a folder with one of these names, which people also give to their own folders: .build,
   * binaries, bin, build, builds, cache, data, debug, deps, dist, gen, generated, intermediate, lib, library, log,
   * logs, obj, out, output, packages, pods, public, release, target, temp, tmp and vendor. **A folder with any other
   * name needs no proof.**
   *
   * Under a custom rule, a folder that git ignores needs no proof either. The exception is if git also ignores the
   * marker file, because the whole project is then ignored, and not just its build output.
   */
  readonly proofs?: ReadonlyArray<string> | undefined
  /**
   * A build folder is kept whole if a file in its top three levels matches one of these globs.
   *
   * **Warning:** `*.txt` matches only at the top of the folder, and does not protect `posts/mine.txt`. To protect a
   * name at any depth, pass `exclude` to `plan` instead.
   */
  readonly unless?: ReadonlyArray<string> | undefined
  /**
   * For a custom rule: globs for all the files and folders that the build tool writes in the folder. A glob that
   * matches a subfolder covers everything in it. If the folder contains any other file, the whole folder is kept. So
   * include the files that `proofs` names.
   *
   * **Warning:** if a custom rule has no `made`, every file in its folder counts as build output, and is deleted. A
   * custom rule has no protection for files that are named like keys or databases. To keep those, pass `exclude` to
   * `plan`.
   */
  readonly made?: ReadonlyArray<string> | undefined
}

/** A project's own clean command. It applies to each directory that has an entry named `marker`. */
export interface CommandRule {
  /** The name of the file or folder that identifies the project, such as `pom.xml`. */
  readonly marker: string
  /** The program to run, such as `mvn`. */
  readonly program: string
  /** The program's arguments. */
  readonly args: ReadonlyArray<string>
  /**
   * Whether the command deletes build output. Such a command is withheld (listed, but not to be run) if anything below
   * its directory is kept or excluded.
   */
  readonly deletesOutput: boolean
}

/**
 * A build folder that is kept, whole or in part. `Plan.kept` lists these. `remove` also fails with this error if an
 * entry may no longer be deleted. `detail` says why in words, and names the files. `reason` is one of:
 *
 * - `Link`: it is a link, or holds a Windows junction, which could lead the deletion into another folder.
 * - `OtherFileSystem`: it is or holds a mount point.
 * - `Repository`: it holds a repository.
 * - `Tracked`: git tracks files in it.
 * - `Spared`: it holds an excluded file, a private key, a database, or a file that the tool is not known to write.
 * - `Unproven`: it has a common name such as `build`, and nothing shows that the tool wrote in it.
 * - `Recent`: its project was changed within `olderThan`.
 * - `CannotTell`: git failed, or not all of the folder can be read.
 * - `Changed`: it or its marker has changed since the plan was made.
 */
export class Kept extends Schema.TaggedError<Kept>()("Kept", {
  /** The build folder. In an error from `remove`, it may instead be the path of the `Entry` that was to be deleted. */
  path: Schema.String,
  /** Why it is kept, as a code. */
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
  /** Why it is kept, in words. */
  detail: Schema.String,
  /** The total length of the files that are kept. Absent if the folder was not read. */
  bytes: Schema.optional(Schema.Finite)
}) {
  /** The path and `detail`, ready to print. */
  override get message(): string {
    return `${this.path}: kept, as ${this.detail}`
  }
}

/** The options of `plan`. A build folder is kept whole if `exclude` or `prune` matches anything in it. */
export interface Options<E = never, R = never> extends Pick<
  Walk.Options<E, R>,
  "maxDepth" | "exclude" | "prune" | "onError"
> {
  /**
   * Globs for files and folders to protect, as in `Walk.Options`. A build folder is kept whole if a glob matches the
   * folder, anything in it, its project or its marker file.
   */
  readonly exclude?: ReadonlyArray<string> | undefined
  /** Replaces the built-in rules. To add to them, pass `[...Clean.rules, yours]`. */
  readonly rules?: ReadonlyArray<Rule> | undefined
  /** Replaces the built-in commands. */
  readonly commands?: ReadonlyArray<CommandRule> | undefined
  /** Cleans only projects in which no file was written within this time. A monorepo is treated as one project. */
  readonly olderThan?: Duration.Input | undefined
}

/** One thing to delete: a whole build folder, or a file or folder inside a build folder that is partly kept. */
export interface Entry {
  /** The path, which begins with the root as you passed it. */
  readonly path: string
  /** The root's real path, followed by the entry's path below the root. Use it to compare entries of two plans. */
  readonly realPath: string
  /** The `kind` of the rule that found it. */
  readonly kind: string
  /** The sum of its files' lengths, which is not the same as disk use. */
  readonly bytes: number
  /** The build folder that contains this entry. Absent if the entry is a whole build folder. */
  readonly partOf?: string | undefined
  /** Whether the entry is a file, a directory or a link. Absent for a whole build folder, which is a directory. */
  readonly type?: Walk.Entry["type"] | undefined
  /**
   * Checks that the entry was not replaced and may still be deleted, and returns `realPath`. `remove` runs this
   * first.
   */
  readonly check: Effect.Effect<string, Kept | WalkError, FileSystem | ChildProcessSpawner>
}

/** A command to run in the directory `path`. */
export interface Command extends Pick<CommandRule, "program" | "args"> {
  /** The directory in which to run the command. */
  readonly path: string
}

/** A command that must not be run, for example because it could delete something that is kept. */
export interface Withheld extends Command {
  /** Why the command must not be run. */
  readonly detail: string
}

/** The result of `plan`. */
export interface Plan {
  /** What may be deleted, in the order in which to pass it to `remove`. */
  readonly entries: ReadonlyArray<Entry>
  /** The build folders that are kept, whole or in part. */
  readonly kept: ReadonlyArray<Kept>
  /** The projects' own clean commands, which may be passed to `run`. */
  readonly commands: ReadonlyArray<Command>
  /** The commands that match a project but must not be run. Absent if there are none. */
  readonly withheld?: ReadonlyArray<Withheld> | undefined
  /** The excludes that match nothing, and so protect nothing. Absent if every exclude matches something. */
  readonly unmatched?: ReadonlyArray<string> | undefined
}

/** A step in making or checking a plan. It reads the disk, and may run git. This type is private. */
export type PlanEffect<A, E = WalkError, R = never> = Effect.Effect<
  A,
  E,
  FileSystem | ChildProcessSpawner | R
>
