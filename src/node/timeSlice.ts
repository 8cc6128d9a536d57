/**
 * Limits how long the synchronous calls of `TunedFileSystem` may block the event loop.
 *
 * The first call starts a time slice of 5 ms. Once that time is up, further calls wait until the event loop has run,
 * and then start a new slice. The state is global, because all fibers and layers share one event loop.
 */
import * as Effect from "effect/Effect"
import { setImmediate } from "node:timers"

const SLICE_MILLIS = 5

/** When the current slice's time is up, or `undefined` if no slice is running. */
let deadline: number | undefined
/** The functions that resume the waiting fibers, oldest first. */
const waiting: Array<() => void> = []

/** Whether the current slice has time left. Starts a slice if none is running. */
export const hasTime = (): boolean => {
  const now = performance.now()
  if (deadline === undefined) {
    deadline = now + SLICE_MILLIS
    setImmediate(nextSlice)
  }
  return now < deadline
}

/**
 * Ends the current slice. If fibers are waiting, starts a new slice and resumes them in order until its time is up. The
 * rest wait for a later slice. That way, many fibers block the event loop no longer than a single fiber would.
 */
const nextSlice = () => {
  deadline = undefined
  while (waiting.length > 0 && hasTime()) waiting.shift()?.()
}

/**
 * Waits for a slice with time left.
 *
 * This checks `hasTime` again, because the slice may have ended since the caller checked. Without a running slice,
 * nothing would wake this fiber. `hasTime` starts a slice if none is running.
 */
const waitForSlice = Effect.callback<void>((resume) => {
  if (hasTime()) resume(Effect.void)
  else waiting.push(() => resume(Effect.void))
})

/** Runs `call` now if the current slice has time left, and otherwise in a later one. */
export const inTimeSlice = <A, E>(call: () => Effect.Effect<A, E>): Effect.Effect<A, E> =>
  Effect.suspend(() => (hasTime() ? call() : Effect.flatMap(waitForSlice, call)))
