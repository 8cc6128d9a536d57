/**
 * Limits how long synchronous system calls may hold up the event loop. The state is global, because all fibers and
 * layers share one event loop.
 */
import * as Effect from "effect/Effect"
import { setImmediate } from "node:timers"

const SLICE_MILLIS = 5

let deadline: number | undefined
const waiting: Array<() => void> = []

/** Whether the current slice, extended by `grace` milliseconds, has time left. Starts a slice if none is running. */
export const hasTime = (grace = 0): boolean => {
  const now = performance.now()
  if (deadline === undefined) {
    deadline = now + SLICE_MILLIS
    setImmediate(nextSlice)
  }
  return now < deadline + grace
}

// Waiting fibers resume in order, and only while the new slice lasts, so many block the loop no longer than one.
const nextSlice = () => {
  deadline = undefined
  while (waiting.length > 0 && hasTime()) waiting.shift()?.()
}

// This checks again, because the slice may have ended while Effect paused the fiber, and then nothing would wake it.
const waitForSlice = Effect.callback<void>((resume) => {
  if (hasTime()) resume(Effect.void)
  else waiting.push(() => resume(Effect.void))
})

/** Runs `call` now if the current slice has time left, and otherwise in a later one. */
export const sliced = <A, E>(call: () => Effect.Effect<A, E>): Effect.Effect<A, E> =>
  Effect.suspend(() => (hasTime() ? call() : Effect.flatMap(waitForSlice, call)))
