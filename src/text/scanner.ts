/**
 * A scanner reads batches of files for `files.ts`. The default one, in this file, works on any `FileSystem` and
 * uses a fiber for each batch. `TunedFileSystem` registers a faster one with `addShortcut`.
 */
import * as Effect from "effect/Effect"
import type { File, FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Queue from "effect/Queue"
import type { Scope } from "effect/Scope"
import { Findings, type JoinedPaths, type Page, splitPaths } from "./findings.ts"
import type { PortableJob } from "./job.ts"
import { Scan, type ScanConfig } from "./scan.ts"
import { CHUNK_BYTES } from "./sieve.ts"
import { HEAD_BYTES } from "./sniff.ts"

export interface Scanner {
  /** The most files to put in one batch. */
  readonly maxBatchSize: number
  /** The most batches to have submitted and not yet finished. */
  readonly maxPendingBatches: number
  /**
   * Starts work on a batch, and returns an effect that gets the batch's next page each time it is run. The caller
   * must take all pages of one batch before it takes any of the next.
   */
  readonly submit: (paths: JoinedPaths) => Effect.Effect<Effect.Effect<Page<PlatformError>>>
}

/** Creates a scanner for each kind of work. Closing the scope stops the scanner. */
export interface Scanners {
  readonly texts: (config: ScanConfig<PortableJob>) => Effect.Effect<Scanner, never, Scope>
  readonly sizes: Effect.Effect<Scanner, never, Scope>
}

/** Adds one file's results to `findings`, and runs `sendPage` whenever a page is ready. */
type ScanFile = (
  path: string,
  findings: Findings<PlatformError>,
  sendPage: Effect.Effect<void>
) => Effect.Effect<void, PlatformError>

const fiberScanner = (scanFile: ScanFile): Effect.Effect<Scanner, never, Scope> =>
  Effect.map(Effect.scope, (scope) => ({
    maxBatchSize: 32,
    maxPendingBatches: 16,
    submit: (paths) =>
      Effect.flatMap(Queue.bounded<Page<PlatformError>>(0), (pages) => {
        const findings = new Findings<PlatformError>()
        const sendPage = Effect.suspend(() => Effect.asVoid(Queue.offer(pages, findings.takePage(false))))
        const recordFailure = (cause: PlatformError) =>
          Effect.sync(() => findings.addRemark({ _tag: "Failed", cause }))
        const scanBatch = Effect.gen(function* () {
          for (const path of splitPaths(paths)) {
            yield* Effect.catch(scanFile(path, findings, sendPage), recordFailure)
            findings.file++
          }
          yield* Queue.offer(pages, findings.takePage(true))
        })
        return scanBatch.pipe(
          Effect.catchCause((cause) => Queue.failCause(pages, cause)),
          Effect.forkIn(scope),
          Effect.as(Queue.take(pages))
        )
      })
  }))

/** Reads until `buffer` is full or the file ends. A short read is not the end: files in /proc give them. */
const fill = (file: File, buffer: Uint8Array, filled = 0): Effect.Effect<number, PlatformError> =>
  Effect.flatMap(file.read(filled === 0 ? buffer : buffer.subarray(filled)), (length) =>
    length === 0 || filled + length === buffer.length
      ? Effect.succeed(filled + length)
      : fill(file, buffer, filled + length)
  )

const defaultScanners = (fs: FileSystem): Scanners => ({
  texts: (config) => {
    const freeBuffers: Array<Uint8Array> = []
    return fiberScanner(
      Effect.fnUntraced(function* (path, findings, sendPage) {
        const file = yield* fs.open(path)
        const scan = new Scan(config, findings)
        const buffer = freeBuffers.pop() ?? new Uint8Array(config.job.fromPrefix ? HEAD_BYTES : CHUNK_BYTES)
        while (!scan.done) {
          const length = yield* fill(file, buffer)
          scan.push(buffer.subarray(0, length), length < buffer.length)
          findings.countBytesRead(length)
          if (findings.isPageReady) yield* sendPage
        }
        freeBuffers.push(buffer)
      }, Effect.scoped)
    )
  },
  sizes: fiberScanner((path, findings) =>
    Effect.map(fs.stat(path), ({ size }) => findings.addResult(0, Number(size)))
  )
})

const shortcuts = new WeakMap<FileSystem, Scanners & Pick<FileSystem, "open" | "stat">>()

/**
 * Registers faster scanners for a `FileSystem` that is the real disk. They are used only for this exact object, and
 * only while its `open` and `stat` are unchanged. So a layer that wraps it, to deny or count calls, sees every call.
 */
export const addShortcut = (fs: FileSystem, scanners: Scanners): FileSystem => {
  shortcuts.set(fs, { ...scanners, open: fs.open, stat: fs.stat })
  return fs
}

export const scannersFor = (fs: FileSystem): Scanners => {
  const shortcut = shortcuts.get(fs)
  return shortcut?.open === fs.open && shortcut.stat === fs.stat ? shortcut : defaultScanners(fs)
}
