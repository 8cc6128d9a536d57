/**
 * The public modules of the library.
 *
 * TypeScript shows neither a file's header nor a comment on `export * as` when you hover over a namespace. It does show
 * the comment on a `declare module` block. So each module has an empty block below, whose only purpose is to carry the
 * module's summary.
 */
export * as Clean from "./programs/clean/Clean.ts"
export * as CountEntries from "./programs/CountEntries.ts"
export * as Find from "./programs/find/Find.ts"
export * as FirstLine from "./programs/firstLine/FirstLine.ts"
export * as LongLines from "./programs/longLines/LongLines.ts"
export * as Sizes from "./programs/Sizes.ts"
export * as Watch from "./programs/watch/Watch.ts"
export * as FileError from "./disk/FileError.ts"
export * as MemoryFileSystem from "./disk/MemoryFileSystem.ts"
export * as Replay from "./transformers/Replay.ts"
export { Skipped } from "./disk/Skipped.ts"
export * as TextFile from "./text/TextFile.ts"
export * as Walk from "./walk/Walk.ts"
export * as Writer from "./transformers/Writer.ts"

/**
 * Finds the build output of the projects in a tree, and deletes it. Start with `plan`, which changes nothing.
 * `remove` deletes one entry of a plan.
 */
declare module "./programs/clean/Clean.ts" {}

/**
 * Counts the entries of each directory in a tree. Start with `stream`. `countEntries0` to `countEntries3` are four
 * ways to write the same program, as in the Haskell original.
 */
declare module "./programs/CountEntries.ts" {}

/**
 * Searches files for a literal text or a regular expression. `findInFile` searches one file. `findInFolder` and
 * `matchingLines` search a tree.
 */
declare module "./programs/find/Find.ts" {}

/** Reads the first line of one file (`firstLine`), or of each file in a tree (`stream`). */
declare module "./programs/firstLine/FirstLine.ts" {}

/** Finds and counts long lines, in one file (`countLongLines`) or in a tree (`stream`, `matchingLines`). */
declare module "./programs/longLines/LongLines.ts" {}

/**
 * Lists the files of a tree with their lengths in bytes. `stream` emits them as it finds them, and `fileSizes`
 * returns them sorted.
 */
declare module "./programs/Sizes.ts" {}

/** Polls folders, and calls your handler for each new or changed file. Start with `watch`. */
declare module "./programs/watch/Watch.ts" {}

/**
 * The errors that reading a file or a directory can fail with, such as `NotFound`. Each has a `_tag`, a `path` and a
 * `message`, and is also an Effect `Schema`.
 */
declare module "./disk/FileError.ts" {}

/**
 * A complete `FileSystem` in memory, for tests and for the browser. `layer` creates one from a record of paths and
 * contents, and `snapshot` reads a tree back into such a record.
 */
declare module "./disk/MemoryFileSystem.ts" {}

/**
 * Records a run of a program, so that it can be run again with the same results. `sample` marks an effect whose result
 * is recorded. `record` runs the program, and returns its result and an effect that replays it.
 */
declare module "./transformers/Replay.ts" {}

/**
 * Reads text files and detects their encoding. `read`, `lines` and `stream` read one file. `mapFiles` runs a function
 * on the text of each file in a tree.
 */
declare module "./text/TextFile.ts" {}

/**
 * Walks a directory tree, depth first and with names sorted bytewise. Start with `files` or `entries`, which return
 * streams. `foldTree` can skip directories and stop early.
 */
declare module "./walk/Walk.ts" {}

/**
 * A typed log that a program appends to and its caller collects, like Haskell's `WriterT`. Declare a log with
 * `Service`, append to it with `tell`, and collect it with `run`.
 */
declare module "./transformers/Writer.ts" {}
