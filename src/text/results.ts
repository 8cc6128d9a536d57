/**
 * Turns the raw output of reading files into a stream of a program's own results, for `read.ts` and `files.ts`.
 *
 * That output arrives in pages. A page is a compact list of results, such as matching lines, and of diagnostics, which
 * are warnings or errors about a file. Each diagnostic is reported at its place between the results.
 */
import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import type { PlatformError } from "effect/PlatformError"
import * as Stream from "effect/Stream"
import { BinaryFile, InvalidEncoding, LineTooLong, type TextError, Unreadable } from "../disk/FileError.ts"
import { toReadError } from "../disk/platformError.ts"
import type { Diagnostic, ToResult } from "./resultPages.ts"

/** Turns a page's plain data into a program's own results, of the type `A`, and its own errors, of the type `E`. */
export interface Presenter<A, E> {
  /** Creates a result. For a matching line, that might be `{ path, line, text }`. */
  readonly result: ToResult<A>
  /** Logs the diagnostic if it is a warning, and fails with it if it is an error. */
  readonly report: (path: string, diagnostic: Diagnostic<PlatformError>) => Effect.Effect<void, E>
}

/** Logs a warning for a guessed encoding. For any other diagnostic, fails with the matching error. */
const reportDiagnostic = (
  path: string,
  diagnostic: Diagnostic<PlatformError>
): Effect.Effect<void, TextError> => {
  switch (diagnostic._tag) {
    case "GuessedEncoding": {
      const problem = diagnostic.onlyStrayBytes ? "UTF-8 with stray bytes, which are" : "not UTF-8, so"
      const warning = Effect.logWarning(`${path}: ${problem} read as windows-1252`)
      return Effect.annotateLogs(warning, { path, encoding: "windows-1252" })
    }
    case "Binary":
      return Effect.fail(new BinaryFile({ path, reason: diagnostic.reason }))
    case "Invalid":
      return Effect.fail(new InvalidEncoding({ path, encoding: diagnostic.encoding, line: diagnostic.line }))
    case "TooLong":
      return Effect.fail(new Unreadable({ path, reason: `line ${diagnostic.line} is longer than 16 MiB` }))
    case "TooLongToMatch":
      return Effect.fail(
        new Unreadable({ path, reason: `line ${diagnostic.line} is too long for this pattern` })
      )
    case "Failed":
      return Effect.fail(toReadError(path, diagnostic.cause))
  }
}

/** A presenter for results that hold the text of a line. It reports an overlong line as `LineTooLong`. */
export const makeLinePresenter = <A>(result: ToResult<A>): Presenter<A, TextError | LineTooLong> => ({
  result,
  report: (path, diagnostic) =>
    diagnostic._tag === "TooLong"
      ? Effect.fail(new LineTooLong({ path, line: diagnostic.line }))
      : reportDiagnostic(path, diagnostic)
})

/** A presenter for other results, such as paths or counts. It reports an overlong line as `Unreadable`. */
export const makePresenter = <A>(result: ToResult<A>): Presenter<A, TextError> => ({
  result,
  report: reportDiagnostic
})

/** Results to emit, or an effect to run before the next results. */
type ResultsOrEffect<A, E, R> = ReadonlyArray<A> | Effect.Effect<void, E, R>

/**
 * Like `Stream.flatMap`, but `expand` returns an iterable of steps instead of a stream. A step that is an array is
 * emitted, and a step that is an effect is run.
 *
 * This exists for speed. `Stream.flatMap` would need a new stream for each page. V8 allocates part of every stream in
 * its old generation, which is slow to collect, so garbage collection would take longer than the search.
 */
export const flatMapIterable = <T, A, E, R, E2, R2>(
  self: Stream.Stream<T, E, R>,
  expand: (element: T) => Iterable<ResultsOrEffect<A, E2, R2>>
): Stream.Stream<A, E | E2, R | R2> =>
  Stream.transformPull(self, (pull) =>
    Effect.sync(() => {
      function* expandAll(elements: ReadonlyArray<T>) {
        for (const element of elements) yield* expand(element)
      }
      let remainingSteps = expandAll([])
      // Each pull runs steps until one has results. When no step is left, it pulls more elements from `self`. That
      // `pull` also ends the stream, by failing with `Done`.
      return Effect.gen(function* () {
        for (;;) {
          const step = remainingSteps.next().value
          if (!step) remainingSteps = expandAll(yield* pull)
          else if (Effect.isEffect(step)) yield* step
          else if (Arr.isReadonlyArrayNonEmpty(step)) return step
        }
      })
    })
  )
