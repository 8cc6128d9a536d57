/** Opens a named pipe for `TunedFileSystem`, in such a way that waiting for a writer or for data can be interrupted. */
import * as Effect from "effect/Effect"
import type { PlatformError } from "effect/PlatformError"
import type { Scope } from "effect/Scope"
import * as NFS from "node:fs"
import { promisify } from "node:util"
import { callAsync, callSync } from "./calls.ts"
import { nativePath } from "./nativePath.ts"

/** Fills the start of `buffer`, and returns the number of bytes read, or 0 at the end of the pipe. */
export type ReadPipe = (buffer: Uint8Array) => Promise<number>

/** Opens a pipe for reading, with the system's `open` flags. Closing the scope closes the pipe. */
type Open = (
  path: string,
  flags: number
) => Effect.Effect<{ readonly fd: number; readonly read: ReadPipe }, PlatformError, Scope>

/** Reads the pipe through a socket on the event loop, because Node cannot exit while a call blocks its thread pool. */
const onEventLoop: Open = Effect.fnUntraced(function* (path, flags) {
  const { Socket } = yield* Effect.promise(() => import("node:net"))
  const { fd, socket } = yield* Effect.acquireRelease(
    callSync("open", path, () => {
      const fd = NFS.openSync(nativePath(path), flags | NFS.constants.O_NONBLOCK)
      return { fd, socket: new Socket({ fd, readable: true, writable: false }) }
    }),
    ({ socket }) => Effect.sync(() => socket.destroy())
  )
  const chunks: AsyncIterator<Uint8Array, undefined> = socket[Symbol.asyncIterator]()
  // The part of the latest chunk that did not fit in the caller's buffer.
  let unread: Uint8Array = new Uint8Array()
  const read = async (buffer: Uint8Array) => {
    // At the end of the pipe, `unread` stays empty, so the read returns 0.
    if (unread.length === 0) unread = (await chunks.next()).value ?? unread
    const length = Math.min(buffer.length, unread.length)
    buffer.set(unread.subarray(0, length))
    unread = unread.subarray(length)
    return length
  }
  return { fd, read }
})

/**
 * Reads the pipe with blocking calls on the thread pool. Bun and Deno cannot wrap a pipe in a socket, but they can
 * exit while a call is blocked.
 */
const onThreadPool: Open = Effect.fnUntraced(function* (path, flags) {
  // Opening a pipe waits for a writer, and the first step of `acquireRelease` cannot be interrupted. So that step only
  // starts the call, and its promise is awaited afterwards. The release step does not wait either: it arranges for the
  // pipe to be closed once it has opened.
  const { opened } = yield* Effect.acquireRelease(
    callSync("open", path, () => ({ opened: promisify(NFS.open)(nativePath(path), flags) })),
    ({ opened }) => Effect.sync(() => void opened.then(promisify(NFS.close)).catch(() => {}))
  )
  const fd = yield* callAsync("open", path, () => opened)
  const read = async (buffer: Uint8Array) =>
    (await promisify(NFS.read)(fd, buffer, 0, buffer.length, null)).bytesRead
  return { fd, read }
})

export const openPipe: Open = process.versions["bun"] || process.versions["deno"] ? onThreadPool : onEventLoop
