/**
 * The errors of one file or directory. Each has a `path`, and a `message` such as `a.txt: permission denied`.
 *
 * Each error and each union is also a schema, so it can be the `error` of an RPC or an HTTP endpoint.
 */
import * as Schema from "effect/Schema"

const path = Schema.String

/**
 * `path` does not exist, or is a symbolic link whose target does not exist.
 *
 * **Example**
 *
 * ```ts
 * import { Effect } from "effect"
 * import { MemoryFileSystem, Walk } from "treetell"
 *
 * const program = Walk.open("missing").pipe(
 *   Effect.catchTag("NotFound", (error) => Effect.succeed(error.message)),
 *   Effect.provide(MemoryFileSystem.layer())
 * )
 *
 * console.log(await Effect.runPromise(program)) // => missing: no such file or directory
 * ```
 */
export class NotFound extends Schema.TaggedError<NotFound>()("NotFound", { path }) {
  override get message(): string {
    return `${this.path}: no such file or directory`
  }
}

/** The system refused access to `path`. */
export class PermissionDenied extends Schema.TaggedError<PermissionDenied>()("PermissionDenied", { path }) {
  override get message(): string {
    return `${this.path}: permission denied`
  }
}

/** `path`, or one of its parents, should be a directory and is not. */
export class NotADirectory extends Schema.TaggedError<NotADirectory>()("NotADirectory", { path }) {
  override get message(): string {
    return `${this.path}: not a directory`
  }
}

/** `path` should be a file and is a directory. */
export class IsADirectory extends Schema.TaggedError<IsADirectory>()("IsADirectory", { path }) {
  override get message(): string {
    return `${this.path}: is a directory`
  }
}

/**
 * Following the symbolic links in `path` would never end.
 *
 * If `ancestor` is present, `path` leads back to that directory, which the walk is already inside. If `ancestor` is
 * absent, the links point at each other and never reach a file.
 */
export class SymlinkLoop extends Schema.TaggedError<SymlinkLoop>()("SymlinkLoop", {
  path,
  /** The directory that the link leads back to. Absent if the links only point at each other. */
  ancestor: Schema.optional(Schema.String)
}) {
  override get message(): string {
    return `${this.path}: symbolic link loop${this.ancestor === undefined ? "" : ` back to ${this.ancestor}`}`
  }
}

/**
 * The file at `path` is not text. `message` says just that, as in `a.png: binary file`. `reason`, if present, says why,
 * as in "it holds a NUL byte".
 *
 * To read such a file anyway, pass `{ text: true }` in the options of the function that failed. The functions of
 * `TextFile`, `Find`, `FirstLine` and `LongLines` accept that option.
 */
export class BinaryFile extends Schema.TaggedError<BinaryFile>()("BinaryFile", {
  path,
  /** Why the file is not text, as in "it holds a NUL byte". */
  reason: Schema.optional(Schema.String)
}) {
  override get message(): string {
    return `${this.path}: binary file`
  }
}

/**
 * The file could not be decoded as `encoding`.
 *
 * If `line` is present, that line (counted from 1) has bytes that are invalid in the encoding. If `line` is absent,
 * `encoding` is not the name of a known encoding.
 */
export class InvalidEncoding extends Schema.TaggedError<InvalidEncoding>()("InvalidEncoding", {
  path,
  /** The name of the encoding that was asked for. */
  encoding: Schema.String,
  /** The line with the invalid bytes, counted from 1. Absent if the encoding is unknown. */
  line: Schema.optional(Schema.Int)
}) {
  override get message(): string {
    return this.line === undefined
      ? `${this.path}: unknown encoding "${this.encoding}"`
      : `${this.path}: line ${this.line} is not valid ${this.encoding}`
  }
}

/** A line is too long to hold in memory: over 16 MiB as UTF-8. `line` is its number, counted from 1. */
export class LineTooLong extends Schema.TaggedError<LineTooLong>()("LineTooLong", {
  path,
  /** The line's number, counted from 1. */
  line: Schema.Int
}) {
  override get message(): string {
    return `${this.path}: line ${this.line} is longer than 16 MiB`
  }
}

/**
 * `Unreadable` covers every failure that has no error of its own, including an invalid option. `reason` describes the
 * failure. `cause`, if present, is the original error.
 *
 * After a round trip through JSON, `cause` is a plain `Error` with the original's name, message and cause.
 *
 * **Example**
 *
 * ```ts
 * import { FileError } from "treetell"
 *
 * const error = new FileError.Unreadable({ path: "a.json", reason: "not JSON" })
 * console.log(error.message) // => a.json: not JSON
 * ```
 */
export class Unreadable extends Schema.TaggedError<Unreadable>()("Unreadable", {
  path,
  /** What went wrong, in words. */
  reason: Schema.String,
  /** The original error, if there is one. */
  cause: Schema.optional(Schema.Defect())
}) {
  override get message(): string {
    return `${this.path}: ${this.reason}`
  }
}

/** The errors that walking a tree can fail with. */
export type WalkError = NotFound | PermissionDenied | NotADirectory | SymlinkLoop | Unreadable

/**
 * The schema of a `WalkError`, for use as the `error` of an RPC or an HTTP endpoint.
 *
 * **Example**
 *
 * ```ts
 * import { Schema } from "effect"
 * import { FileError } from "treetell"
 *
 * const error = Schema.decodeUnknownSync(FileError.WalkError)({ _tag: "PermissionDenied", path: "secret" })
 * console.log(error.message) // => secret: permission denied
 * ```
 */
export const WalkError: Schema.Union<
  readonly [
    typeof NotFound,
    typeof PermissionDenied,
    typeof NotADirectory,
    typeof SymlinkLoop,
    typeof Unreadable
  ]
> = Schema.Union([NotFound, PermissionDenied, NotADirectory, SymlinkLoop, Unreadable])

/** The errors that reading text can fail with, except `LineTooLong`. */
export type TextError = WalkError | IsADirectory | BinaryFile | InvalidEncoding

/** The schema of a `TextError`. Use it as you would `WalkError`. */
export const TextError: Schema.Union<
  readonly [...typeof WalkError.members, typeof IsADirectory, typeof BinaryFile, typeof InvalidEncoding]
> = Schema.Union([...WalkError.members, IsADirectory, BinaryFile, InvalidEncoding])

/** Every error of this module. */
export type FileError = TextError | LineTooLong

/** The schema of a `FileError`. Use it as you would `WalkError`. */
export const FileError: Schema.Union<readonly [...typeof TextError.members, typeof LineTooLong]> =
  Schema.Union([...TextError.members, LineTooLong])
