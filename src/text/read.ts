/** Runs a job on a single file or stream of bytes. */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import * as Pull from "effect/Pull"
import type { Scope } from "effect/Scope"
import * as Stream from "effect/Stream"
import { InvalidEncoding, type TextError } from "../disk/FileError.ts"
import { toReadError } from "../disk/platformError.ts"
import { loadEncoding } from "./encodings.ts"
import type { Job } from "./job.ts"
import { CHUNK_BYTES } from "./prefilter.ts"
import { ResultCollector } from "./resultPages.ts"
import { flatMapIterable, type Presenter, reportDiagnostic, unpackInOrder } from "./results.ts"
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

/**
 * Opens the input, and returns an effect. Each run of that effect passes the next bytes to `scan`. The input may be
 * a pipe, so the effect passes on whatever one read returns, and does not wait for a buffer to fill.
 */
const openFeeder = (
  input: Input,
  scan: Scan
): Effect.Effect<Effect.Effect<void, PlatformError>, PlatformError, FileSystem | Scope> => {
  if (typeof input !== "string") {
    return Effect.map(Stream.toPull(input.bytes), (pull) =>
      pull.pipe(
        Effect.map((chunks) => {
          for (const chunk of chunks) if (!scan.done) scan.push(chunk, /* last */ false)
        }),
        Pull.catchDone(() => Effect.sync(() => scan.push(new Uint8Array(), /* last */ true)))
      )
    )
  }
  return Effect.map(
    FileSystem.use((fs) => fs.open(input)),
    (file) => {
      // The buffer starts small and grows, since many jobs stop early.
      let buffer = new Uint8Array(HEAD_BYTES)
      return Effect.map(
        Effect.suspend(() => file.read(buffer)),
        (length) => {
          scan.push(buffer.subarray(0, length), /* last */ length === 0)
          if (length === buffer.length && length < CHUNK_BYTES && !scan.done)
            buffer = new Uint8Array(Math.min(8 * length, CHUNK_BYTES))
        }
      )
    }
  )
}

/** Streams the job's results for one input. If reading fails, the results up to that point come first. */
export const scanInput = <A, X>(
  input: Input,
  job: Job,
  { result, tooLong }: Presenter<A, X>,
  options: Options | undefined
): Stream.Stream<A, TextError | X, FileSystem> =>
  Stream.unwrap(
    Effect.gen(function* () {
      const path = pathOf(input)
      const withReadError = Effect.mapError((error: PlatformError) => toReadError(path, error))
      const collector = new ResultCollector<PlatformError>()
      const scan = new Scan(yield* scanConfig(input, job, options), collector)
      const feed = withReadError(yield* withReadError(openFeeder(input, scan)))
      const pages = Stream.paginate(undefined, () =>
        Effect.map(feed, () => [
          collector.isEmpty ? [] : [collector.takePage({ last: scan.done })],
          scan.done ? Option.none() : Option.some(undefined)
        ])
      )
      return flatMapIterable(pages, (page) =>
        unpackInOrder(page, [path], result, (path, diagnostic) => reportDiagnostic(path, diagnostic, tooLong))
      )
    })
  )
