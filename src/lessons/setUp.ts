/**
 * Set-up that the lessons share: an example tree, argument parsing, and formatting that matches the output of
 * their Haskell versions. It imports nothing from Node, so that lessons can run in a browser.
 */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Predicate from "effect/Predicate"
import * as Schema from "effect/Schema"

/** The lesson was given arguments that it does not accept. */
export class Usage extends Data.TaggedError("Usage")<{ message: string }> {}

/** Parses a port to listen on. Port 0 lets the system choose. */
export const parsePort = (text: string): Effect.Effect<number, Usage> =>
  /^\d+$/.test(text) && Schema.is(Schema.Port)(Number(text))
    ? Effect.succeed(Number(text))
    : Effect.fail(new Usage({ message: `${JSON.stringify(text)} is not a port from 0 to 65535` }))

/** Three folders of three files. `1.txt` has one byte, `2.txt` two, and `3.txt` three. */
export const example: Record<string, string> = Object.fromEntries(
  ["A", "B", "C"].flatMap((folder) => [1, 2, 3].map((n) => [`example/${folder}/${n}.txt`, "x".repeat(n)]))
)

/** Joins two paths, like Haskell's `</>`. Unlike `Path.join` it does not normalise: `./a` and `b` give `./a/b`. */
export const join = (directory: string, name: string): string =>
  directory.endsWith("/") ? directory + name : `${directory}/${name}`

/** Formats counts the way Haskell prints a list of pairs: `[("a",1),("b",2)]`. */
export const showCounts = (counts: ReadonlyArray<readonly [string, number]>): string =>
  `[${counts.map(([path, entries]) => `(${JSON.stringify(path)},${entries})`).join()}]`

/** The messages that `explain` uses for errors that did not come from Node, keyed by `error.reason._tag`. */
const reasons: Record<string, string> = {
  NotFound: "no such file or directory",
  PermissionDenied: "permission denied"
}

/**
 * Formats an error as `path: cause`, in the same words as the Haskell versions. Pass `path` if the error may
 * come from an open file, because such an error holds only a file descriptor.
 */
export const explain = (error: PlatformError | NotText, path?: string): string => {
  if (error._tag === "NotText") return `${error.path}: not UTF-8 text`
  const { reason } = error
  if (reason._tag === "BadArgument") return reason.message
  // Node words its errors as "EISDIR: illegal operation on a directory, read". Keep the middle part.
  const system = Predicate.isError(reason.cause) ? /^E[A-Z]+: ([^,]+)/.exec(reason.cause.message) : null
  const why = system?.[1] ?? reasons[reason._tag] ?? reason.description ?? reason._tag
  return `${path ?? reason.pathOrDescriptor}: ${why}`
}

/** A file is binary, or text in another encoding than UTF-8. */
export class NotText extends Data.TaggedError("NotText")<{ path: string }> {}

/** Decodes a file's bytes as strict UTF-8. Unlike GHC, it also takes a NUL byte to mean a binary file. */
export const decode = (path: string, bytes: Uint8Array): Effect.Effect<string, NotText> =>
  bytes.includes(0)
    ? Effect.fail(new NotText({ path }))
    : Effect.try({
        try: () => new TextDecoder("utf-8", { fatal: true }).decode(bytes),
        catch: () => new NotText({ path })
      })

/** Runs `effect`, and returns its result with the number of directories and files that it read. */
export const withReadCount: <A, E, R>(
  effect: Effect.Effect<A, E, R>
) => Effect.Effect<[A, number], E, R | FileSystem> = Effect.fnUntraced(function* (effect) {
  const fs = yield* FileSystem
  let reads = 0
  const count = Effect.sync(() => reads++)
  const result = yield* Effect.provideService(effect, FileSystem, {
    ...fs,
    readDirectory: (path) => Effect.andThen(count, fs.readDirectory(path)),
    readDirectoryEntries: (path) => Effect.andThen(count, fs.readDirectoryEntries(path)),
    readFile: (path) => Effect.andThen(count, fs.readFile(path))
  })
  return [result, reads]
})
