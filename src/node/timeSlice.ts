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

// Waiting fibers resume in order, and only while the new slice lasts. So however many are waiting, they block the
// event loop no longer than a single fiber would.
const nextSlice = () => {
  deadline = undefined
  while (waiting.length > 0 && hasTime()) waiting.shift()?.()
}

// Waits for a slice with time left. It calls `hasTime` again first, because the slice may have ended while Effect
// paused the fiber. No `nextSlice` would then be scheduled, and the fiber would wait for ever.
const waitForSlice = Effect.callback<void>((resume) => {
  if (hasTime()) resume(Effect.void)
  else waiting.push(() => resume(Effect.void))
})

/** Runs `call` now if the current slice has time left, and otherwise in a later one. */
export const inTimeSlice = <A, E>(call: () => Effect.Effect<A, E>): Effect.Effect<A, E> =>
  Effect.suspend(() => (hasTime() ? call() : Effect.flatMap(waitForSlice, call)))
