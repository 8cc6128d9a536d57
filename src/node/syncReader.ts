/**
 * Reads a list of files, called a batch, with Node's synchronous calls. The results, such as matching lines or sizes,
 * come out a limited number at a time, in result pages.
 *
 * This code runs both on the thread that runs the program and on the worker threads. It does not import Effect, so a
 * worker starts quickly.
 */
import { closeSync, constants, openSync, readSync, statSync } from "node:fs"
import { prefilter } from "../text/prefilter.ts"
import { type JoinedPaths, ResultCollector, type ResultPage, splitPaths } from "../text/resultPages.ts"
import { Scan, type ScanConfig } from "../text/scan.ts"
import { HEAD_BYTES } from "../text/sniff.ts"
import { nativePath } from "./nativePath.ts"

/** A failed system call as plain data. An `Error` would lose these fields when it is sent between threads. */
export interface CallFailure {
  readonly path: string
  readonly message: string
  readonly code?: string | undefined
  readonly syscall?: string | undefined
}

/**
 * Reads one batch. After each read it yields a result page if one is ready, and otherwise `undefined`, so that the
 * caller can pause or cancel between any two reads. Calling `return()` closes the open file.
 */
export type BatchReader = Generator<ResultPage<CallFailure> | undefined, void, void>

/**
 * Converts an error to plain data. An error without a `code` is a bug, not a failed system call, so it is rethrown.
 */
const toCallFailure = (path: string, error: unknown): CallFailure => {
  if (!(error instanceof Error) || !Object.hasOwn(error, "code")) throw error
  const { code, message, syscall }: NodeJS.ErrnoException = error
  return { code, message, path, syscall }
}

// If a file was replaced by a named pipe after it was listed, opening it must not block the thread.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK

/**
 * Reads until `buffer` is full or the file ends, and returns the number of bytes read. Only a read of 0 bytes means
 * the end: in /proc, for example, earlier reads can be short too.
 */
const fill = (fd: number, buffer: Uint8Array) => {
  let filled = 0
  while (filled < buffer.length) {
    const length = readSync(fd, buffer, filled, buffer.length - filled, /* from the current position */ -1)
    if (length === 0) break
    filled += length
  }
  return filled
}

/** Runs `config.job`, such as a search, on the text of one file, and adds the results to `collector`. */
function* readText(path: string, config: ScanConfig, collector: ResultCollector<CallFailure>): BatchReader {
  // `Scan` may pass the bytes to the prefilter, which drops lines that cannot give a result. Reading straight into the
  // prefilter's buffer saves a copy. A job that usually needs only the first bytes of a file reads less at a time.
  const sharedBuffer = prefilter().buffer
  const buffer = config.job.fromFirstBytes ? sharedBuffer.subarray(0, HEAD_BYTES) : sharedBuffer
  const fd = openSync(nativePath(path), OPEN_FLAGS)
  try {
    const scan = new Scan(config, collector)
    while (!scan.done) {
      const length = fill(fd, buffer)
      scan.push(buffer.subarray(0, length), /* last */ length < buffer.length)
      collector.countBytesRead(length)
      yield collector.isPageReady ? collector.takePage({ last: false }) : undefined
    }
  } finally {
    closeSync(fd)
  }
}

/** Reads a batch: the size of each file, or what a job finds in its text. */
export function* readBatch(paths: JoinedPaths, work: ScanConfig | "sizes"): BatchReader {
  const collector = new ResultCollector<CallFailure>()
  for (const path of splitPaths(paths)) {
    try {
      if (work === "sizes") collector.addResult(statSync(nativePath(path)).size)
      else yield* readText(path, work, collector)
    } catch (error) {
      collector.addDiagnostic({ _tag: "Failed", cause: toCallFailure(path, error) })
    }
    collector.finishFile()
    yield
  }
  yield collector.takePage({ last: true })
}
