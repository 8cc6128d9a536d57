/**
 * Reads a single file or stream of bytes, and streams what a job finds in it. A job is the code that examines the
 * decoded text, for example to search it. `files.ts` does the same for all files of a tree.
 */
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import * as Pull from "effect/Pull"
import * as Stream from "effect/Stream"
import { InvalidEncoding, type TextError } from "../disk/FileError.ts"
import { toReadError } from "../disk/platformError.ts"
import { loadEncoding } from "./encodings.ts"
import type { Job } from "./job.ts"
import { CHUNK_BYTES } from "./prefilter.ts"
import { ResultCollector, unpackInOrder } from "./resultPages.ts"
import { flatMapIterable, type Presenter } from "./results.ts"
import { Scan, type ScanConfig } from "./scan.ts"
import { HEAD_BYTES } from "./sniff.ts"
import type { Input, Options } from "./types.ts"

/** The path that names the input in results and errors. */
export const pathOf = (input: Input): string => (typeof input === "string" ? input : input.path)

/** Builds the `ScanConfig` for a job from the options. Fails if `encoding` is not a known label. */
export const scanConfig = <J extends Job>(
  input: Input,
  job: J,
  { encoding: label, text }: Options = {}
): Effect.Effect<ScanConfig<J>, InvalidEncoding> =>
  Effect.gen(function* () {
    const encoding = label === undefined ? undefined : yield* Effect.promise(() => loadEncoding(label))
    if (label !== undefined && !encoding)
      return yield* new InvalidEncoding({ path: pathOf(input), encoding: label })
    return { job, encoding, binaryAsText: text === true }
  })

/** Returns an effect that, each time it runs, pushes the stream's next chunks to `scan`. */
const pushFromStream = (pull: Pull.Pull<ReadonlyArray<Uint8Array>, PlatformError>, scan: Scan) =>
  pull.pipe(
    Effect.map((chunks) => {
      for (const chunk of chunks) if (!scan.done) scan.push(chunk, /* last */ false)
    }),
    Pull.catchDone(() => Effect.sync(() => scan.push(new Uint8Array(), /* last */ true)))
  )

/**
 * Returns an effect that, each time it runs, reads once from `file` and pushes those bytes to `scan`. The file may be
 * a pipe, so the effect does not wait for its buffer to fill.
 */
const pushFromFile = (file: File, scan: Scan) => {
  // Many jobs stop early. So the buffer starts with just enough to detect the encoding, and grows when a read fills it.
  let buffer = new Uint8Array(HEAD_BYTES)
  const read = Effect.suspend(() => file.read(buffer))
  return Effect.map(read, (length) => {
    scan.push(buffer.subarray(0, length), /* last */ length === 0)
    const shouldGrow = length === buffer.length && length < CHUNK_BYTES && !scan.done
    if (shouldGrow) buffer = new Uint8Array(Math.min(8 * length, CHUNK_BYTES))
  })
}

/** Streams the job's results for one input. If reading fails, the results up to that point come first. */
export const scanInput = <A, E>(
  input: Input,
  job: Job,
  { report, result }: Presenter<A, E>,
  options: Options | undefined
): Stream.Stream<A, TextError | E, FileSystem> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const path = pathOf(input)
      const withReadError = Effect.mapError((error: PlatformError) => toReadError(path, error))
      const openFile = (file: string) => withReadError(FileSystem.use((fs) => fs.open(file)))
      // `scan` decodes the bytes that are pushed to it, and runs the job. The results gather in `collector`.
      const collector = new ResultCollector<PlatformError>()
      const scan = new Scan(yield* scanConfig(input, job, options), collector)
      const pushFromInput =
        typeof input === "string"
          ? pushFromFile(yield* openFile(input), scan)
          : pushFromStream(yield* Stream.toPull(input.bytes), scan)
      const pushNextBytes = withReadError(pushFromInput)
      // After each push, take whatever `collector` holds as one page: a compact list of results, warnings and errors.
      // Scans of whole trees use the same format, and so the same code to unpack it.
      const nextPage = Effect.map(pushNextBytes, () => collector.takePage({ last: scan.done }))
      const pages = Stream.takeUntil(Stream.fromEffectRepeat(nextPage), (page) => page.last)
      return flatMapIterable(pages, (page) => unpackInOrder(page, [path], result, report))
    })
  )
