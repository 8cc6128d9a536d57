/**
 * The command's `Stdio` service. Unlike Effect's `NodeStdio`, it detects every failed write, and keeps arguments that
 * are not UTF-8.
 */
import * as NodeStdio from "@effect/platform-node/NodeStdio"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { PlatformError } from "effect/PlatformError"
import * as Sink from "effect/Sink"
import * as Stdio from "effect/Stdio"
import * as Stream from "effect/Stream"
import { fstatSync, readFileSync, writeFileSync } from "node:fs"
import { isatty } from "node:tty"
import * as Names from "../disk/names.ts"
import { callSync, platformError } from "../node/calls.ts"

type Write = (bytes: Uint8Array) => Effect.Effect<void, PlatformError>

/**
 * Writes to a regular file. When the disk is nearly full, a write can be partial. `writeFileSync` then tries to write
 * the rest and gets the error, whereas Node's stream for a file would silently drop the rest.
 */
const toFile =
  (fd: number): Write =>
  (bytes) =>
    Effect.try({ try: () => writeFileSync(fd, bytes), catch: (cause) => platformError("write", fd, cause) })

/** Writes to anything else, such as a pipe or a terminal, through Node's stream. */
const toStream = (fd: number, stream: NodeJS.WriteStream): Write => {
  // Ignore error events, because the write callback gets the same error. An event with no listener crashes the process.
  stream.on("error", () => {})
  return (bytes) =>
    Effect.callback((resume) => {
      stream.write(bytes, (cause) =>
        resume(cause ? Effect.fail(platformError("write", fd, cause)) : Effect.void)
      )
    })
}

/**
 * Returns the function that `Stdio` calls to get the sink for stdout or stderr. It calls `getStream` only if needed,
 * because Node creates the stream on first use.
 */
const sink = (fd: number, getStream: () => NodeJS.WriteStream) => {
  let write: Write | undefined
  return () =>
    Sink.forEach((data: string | Uint8Array) => {
      write ??= fstatSync(fd).isFile() ? toFile(fd) : toStream(fd, getStream())
      return write(typeof data === "string" ? Names.toBytes(data) : data)
    })
}

/**
 * The command-line arguments. In `process.argv`, Node replaces bytes that are not UTF-8 with U+FFFD. On Linux, the
 * original bytes are recovered from /proc.
 */
const args = Effect.suspend(() => {
  const given = process.argv.slice(2)
  if (process.platform !== "linux" || !given.some((arg) => arg.includes("\uFFFD")))
    return Effect.succeed(given)
  // `/proc/self/cmdline` has Node's own arguments and then ours. Each ends in NUL, so the split's last piece is empty.
  const readOriginals = () =>
    Names.fromBytes(readFileSync("/proc/self/cmdline"))
      .split("\0")
      .slice(-given.length - 1, -1)
  return Effect.orElseSucceed(Effect.try(readOriginals), () => given)
})

/**
 * Whether `fd` is a terminal. This avoids `process.stdin.isTTY`, which would create the stream and so slow start-up. In
 * the built command, `scripts/bundle.ts` delays loading node:tty until `isatty` is called. Testing with `fstatSync`
 * first avoids that load for a pipe or a file.
 */
const isTerminal = (fd: number) => Effect.sync(() => fstatSync(fd).isCharacterDevice() && isatty(fd))

/** Takes Node's `Stdio`, and overrides its arguments, streams and terminal tests. */
export const layer: Layer.Layer<Stdio.Stdio> = Stdio.Stdio.useSync((nodeStdio) => ({
  ...nodeStdio,
  args,
  // If stdin is a directory, Node returns an empty stream. Reading the descriptor raises the proper error.
  stdin: Stream.suspend(() =>
    fstatSync(0).isDirectory()
      ? Stream.fromEffect(callSync("read", 0, () => readFileSync(0)))
      : nodeStdio.stdin
  ),
  stdout: sink(1, () => process.stdout),
  stderr: sink(2, () => process.stderr),
  stdinIsTerminal: isTerminal(0),
  stdoutIsTerminal: isTerminal(1),
  stderrIsTerminal: isTerminal(2)
})).pipe(Layer.effect(Stdio.Stdio), Layer.provide(NodeStdio.layer))
