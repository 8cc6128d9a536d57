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
 * Ends the current slice, and resumes the waiting fibers in order, but only while the new slice lasts. So however many
 * are waiting, they block the event loop no longer than a single fiber would.
 */
const nextSlice = () => {
  deadline = undefined
  while (waiting.length > 0 && hasTime()) waiting.shift()?.()
}

/**
 * Waits for a slice with time left. The caller has already checked `hasTime`, but Effect may have paused the fiber
 * since, and that slice may be over. A fiber that joined `waiting` while no slice is running would never be resumed. So
 * check again, which starts a slice if there is none.
 */
const waitForSlice = Effect.callback<void>((resume) => {
  if (hasTime()) resume(Effect.void)
  else waiting.push(() => resume(Effect.void))
})

/** Runs `call` now if the current slice has time left, and otherwise in a later one. */
export const inTimeSlice = <A, E>(call: () => Effect.Effect<A, E>): Effect.Effect<A, E> =>
  Effect.suspend(() => (hasTime() ? call() : Effect.flatMap(waitForSlice, call)))
