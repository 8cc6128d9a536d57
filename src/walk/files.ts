/**
 * Streams the files of a tree, for `Walk.files` and for the modules that read text.
 *
 * Errors and log messages are elements of the stream too. That lets a consumer read ahead, and still report each error
 * or message in the order of the walk, after the files that precede it.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as LogLevel from "effect/LogLevel"
import * as Stream from "effect/Stream"
import { NotFound, type WalkError } from "../disk/FileError.ts"
import * as Paths from "../disk/paths.ts"
import { canEnter, depthFirst } from "./depthFirst.ts"
import { checkRoot, openRoot, warnAllExcluded } from "./directory.ts"
import { selectedBy } from "./filters.ts"
import type { Entry, File, Options, Selection } from "./types.ts"

/**
 * Something other than a file that the walk has to report: an `error` for `onError`, or a `notice`, which is an
 * effect that logs a message.
 */
export type WalkMessage = { readonly error: WalkError } | { readonly notice: Effect.Effect<void> }

/**
 * A group of consecutive files. `message`, if present, is the error or notice that comes after them.
 *
 * Every directory gives a group, even if it has no files. A consumer that collects files into batches can then notice a
 * long run of such directories, and send its half-full batch instead of waiting.
 */
export interface FileGroup {
  readonly files: ReadonlyArray<Entry>
  readonly message?: WalkMessage | undefined
}

const TYPE_NAMES: Partial<Record<Entry["type"], string>> = {
  SymbolicLink: "a link",
  FIFO: "a named pipe",
  Socket: "a socket",
  BlockDevice: "a device",
  CharacterDevice: "a device"
}

/** Logs, at the debug level, that an entry was not read because it is not a regular file. */
export const logNotAFile = ({ path, type }: Entry): Effect.Effect<void> =>
  Effect.annotateLogs(Effect.logDebug(`${path}: ${TYPE_NAMES[type] ?? "not a file"}, not read`), { path })

/** Passes an error to `onError`, or logs a notice. */
export const reportMessage = <E, R>(
  message: WalkMessage,
  onError: (error: WalkError) => Effect.Effect<void, E, R>
): Effect.Effect<void, E, R> => ("error" in message ? onError(message.error) : message.notice)

/** Streams the files below the directory `top`, in groups. The stream fails only if `top` itself cannot be read. */
export const fileGroups = (
  top: Entry,
  options: Omit<Options, "onError"> & Selection
): Stream.Stream<FileGroup, WalkError, FileSystem> =>
  Stream.unwrap(
    Effect.gen(function* () {
      if (!canEnter(top, options)) return Stream.empty
      const isSelected = yield* selectedBy(top.path, options)
      const logsDebug = yield* LogLevel.isEnabled("Debug")
      // The errors since the last directory was read. Each is a group with no files, and is emitted before the next
      // files.
      const pendingErrors: Array<FileGroup> = []
      // If the filters excluded something and included nothing, the stream ends with a warning. A selected link or pipe
      // counts as included, although it is not read.
      let anyIncluded = false
      let anyExcluded = false

      /** The message, if any, for an entry that is neither a regular file nor a directory. */
      const whyNotRead = (entry: Entry): WalkMessage | undefined => {
        // With `followLinks`, only a dangling link still has this type.
        if (entry.type === "SymbolicLink" && options.followLinks)
          return { error: new NotFound({ path: entry.path }) }
        return logsDebug ? { notice: logNotAFile(entry) } : undefined
      }

      /** Splits the selected files among `entries` into groups, ending a group at each link, pipe or device. */
      const groupFiles = (entries: ReadonlyArray<Entry>) => {
        const groups: Array<FileGroup> = []
        let files: Array<Entry> = []
        for (const entry of entries) {
          if (entry.type === "Directory") continue
          if (!isSelected(entry)) {
            anyExcluded = true
            continue
          }
          anyIncluded = true
          if (entry.type === "File") files.push(entry)
          else {
            groups.push({ files, message: whyNotRead(entry) })
            files = []
          }
        }
        return [...groups, { files }]
      }

      const queueError = (error: WalkError) =>
        Effect.sync(() => void pendingErrors.push({ files: [], message: { error } }))
      const groups = depthFirst(
        // `openRoot` applies `exclude`, `gitignore` and `prune`. `groupFiles` applies `include` and `extensions`.
        openRoot(top, { ...options, onError: queueError }, /* onFiltered */ () => (anyExcluded = true)),
        (entry) => canEnter(entry, options),
        // This is called after each directory is read, with the next entries in depth-first order, up to and including
        // the next directory to read. For a root with `a`, `lib/b` and `z`, the first call gets `a` and `lib`, and the
        // second gets `lib/b` and `z`.
        (_directory, nextEntries) => [...pendingErrors.splice(0), ...groupFiles(nextEntries)]
      )
      const lastGroup = Stream.sync((): FileGroup => ({
        files: [],
        message: anyExcluded && !anyIncluded ? { notice: warnAllExcluded(top.path) } : undefined
      }))
      return Stream.concat(groups, lastGroup)
    })
  )

/** Streams the regular files under `root`, or `root` itself if it is a file, with errors and notices between them. */
export const filesAndMessages = (
  root: string,
  options: Omit<Options, "onError"> & Selection
): Stream.Stream<File | WalkMessage, WalkError, FileSystem> =>
  Stream.unwrap(
    Effect.map(checkRoot(root, options), (top) => {
      if (top.type === "File") return Stream.succeed<File | WalkMessage>({ ...top, relativePath: top.name })
      if (top.type !== "Directory") return Stream.succeed<File | WalkMessage>({ notice: logNotAFile(top) })
      const relative = Paths.relativeTo(root)
      const toFile = (entry: Entry): File => ({ ...entry, relativePath: relative(entry.path) })
      const itemsOf = ({ message, files }: FileGroup): Array<File | WalkMessage> =>
        message ? [...files.map(toFile), message] : files.map(toFile)
      return Stream.flattenIterable(Stream.map(fileGroups(top, options), itemsOf))
    })
  )

export const isFile = (item: File | WalkMessage): item is File => "path" in item

/** Streams the regular files under `root`. Errors go to `onError`, and notices to the log. */
export const filesOf = <E, R>(
  root: string,
  options: Options<E, R> & Selection = {}
): Stream.Stream<File, WalkError | E, FileSystem | R> => {
  const onError: (error: WalkError) => Effect.Effect<void, WalkError | E, R> = options.onError ?? Effect.fail
  // A chunk that has only files is passed on whole. Any other chunk is split into single items, so that an error or
  // notice is reported only after the files before it have been consumed.
  return Stream.flatMap(Stream.chunks(filesAndMessages(root, options)), (chunk) =>
    chunk.every(isFile)
      ? Stream.fromArray(chunk)
      : Stream.flatMap(Stream.fromArray(chunk), (item) =>
          isFile(item) ? Stream.succeed(item) : Stream.fromEffectDrain(reportMessage(item, onError))
        )
  )
}
