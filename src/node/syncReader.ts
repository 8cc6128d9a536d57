/** Reads a batch of files with Node's synchronous calls. It runs on any thread, so it does not import Effect. */
import { closeSync, constants, openSync, readSync, statSync } from "node:fs"
import { Findings, type JoinedPaths, type Page, splitPaths } from "../text/findings.ts"
import { Scan, type ScanConfig } from "../text/scan.ts"
import { sieve } from "../text/sieve.ts"
import { HEAD_BYTES } from "../text/sniff.ts"
import { nativePath } from "./nativePath.ts"

/** A failed system call as plain data. An `Error` would lose these fields when it is sent between threads. */
export interface CallFailure {
  readonly message: string
  readonly code?: string | undefined
  readonly syscall?: string | undefined
}

/** Yields after every read: a page if one is ready, and otherwise `undefined`. `return()` closes the open file. */
export type BatchReader = Generator<Page<CallFailure> | undefined, void, void>

/** An error without a `code` is a bug and not a problem of the file, so it is thrown again. */
const toCallFailure = (error: unknown): CallFailure => {
  if (!(error instanceof Error) || !Object.hasOwn(error, "code")) throw error
  const { code, message, syscall }: NodeJS.ErrnoException = error
  return { code, message, syscall }
}

// If a file was replaced by a named pipe after it was listed, opening it must not block the thread.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK

/** Reads until `buffer` is full or the file ends. A short read is not the end: files in /proc give them. */
const fill = (fd: number, buffer: Uint8Array) => {
  let filled = 0
  for (let length = -1; length !== 0 && filled < buffer.length; filled += length) {
    length = readSync(fd, buffer, filled, buffer.length - filled, -1)
  }
  return filled
}

export function* readTexts(paths: JoinedPaths, config: ScanConfig): BatchReader {
  const findings = new Findings<CallFailure>()
  const buffer = config.job.fromPrefix ? sieve().buffer.subarray(0, HEAD_BYTES) : sieve().buffer
  for (const path of splitPaths(paths)) {
    let fd = -1
    try {
      fd = openSync(nativePath(path), OPEN_FLAGS)
      for (const scan = new Scan(config, findings); !scan.done;) {
        const length = fill(fd, buffer)
        scan.push(buffer.subarray(0, length), length < buffer.length)
        findings.countBytesRead(length)
        yield findings.isPageReady ? findings.takePage(false) : undefined
      }
    } catch (error) {
      findings.addRemark({ _tag: "Failed", cause: toCallFailure(error) })
    } finally {
      if (fd >= 0) closeSync(fd)
    }
    findings.file++
  }
  yield findings.takePage(true)
}

export function* readSizes(paths: JoinedPaths): BatchReader {
  const findings = new Findings<CallFailure>()
  for (const path of splitPaths(paths)) {
    try {
      findings.addResult(0, statSync(nativePath(path)).size)
    } catch (error) {
      findings.addRemark({ _tag: "Failed", cause: toCallFailure(error) })
    }
    findings.file++
    yield
  }
  yield findings.takePage(true)
}
