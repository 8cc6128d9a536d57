/**
 * How the command reacts to signals such as Ctrl-C. At the first signal, Effect's runtime interrupts the command.
 * `watch` finishes its current file before it stops, which can mean waiting for the `--exec` program. A second signal
 * stops that program and ends the process.
 */
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"

/**
 * A signal that repeats within this time counts once. Under npm or the `timeout` command, a single signal can reach
 * this process twice.
 */
const REPEAT_MILLIS = 250

/** The fibers that a second signal interrupts. `untilSecondSignal` adds them. */
const fibersToStop = new Set<Fiber.Fiber<unknown, unknown>>()
const lastReceived = new Map<NodeJS.Signals, number>()
const firstSignal = Latch.makeUnsafe()

const onSignal = (signal: NodeJS.Signals) => {
  const now = performance.now()
  const isRepeat = now - (lastReceived.get(signal) ?? -Infinity) < REPEAT_MILLIS
  if (isRepeat) return
  lastReceived.set(signal, now)
  // `openUnsafe` returns false if the latch was open already.
  const isFirst = firstSignal.openUnsafe()
  // 130 is the exit code of an interrupted process.
  if (!isFirst) Effect.runFork(Fiber.interruptAll(fibersToStop)).addObserver(() => process.exit(130))
  else if (signal !== "SIGINT" && signal !== "SIGTERM") {
    // Effect's runtime listens only for SIGINT and SIGTERM, so any other signal is passed on to it as SIGTERM. This
    // listener is removed meanwhile, or it would count that SIGTERM as a second signal.
    process.off("SIGTERM", onSignal).emit("SIGTERM", "SIGTERM")
    process.on("SIGTERM", onSignal)
  }
}

/** Installs the listeners for SIGINT and SIGTERM. `main.ts` calls this once. */
export const handleSignals = (): void => {
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal)
}

/**
 * Handles SIGHUP (a closed terminal) and SIGQUIT (Ctrl-\) like SIGTERM. By default, they would end this process and
 * leave its child running.
 */
export const handleSighupAndSigquit: Effect.Effect<void> = Effect.sync(() => {
  process.on("SIGHUP", onSignal).on("SIGQUIT", onSignal)
})

/**
 * Removes all listeners for SIGINT, SIGTERM and SIGHUP, including Effect's. Use this before long synchronous work, so
 * that Ctrl-C still ends the process. A listener could not run during that work, whereas a signal with no listener ends
 * the process at once.
 */
export const restoreDefaultSignals: Effect.Effect<void> = Effect.sync(() => {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.removeAllListeners(signal)
})

/**
 * Call this from the callback that `Watch.watch` runs on each file. That callback is shielded from the first signal.
 * This function runs `effect` so that a second signal still interrupts it, and lets it clean up before the process
 * ends.
 *
 * `notice` can tell the user to press Ctrl-C again. It runs `REPEAT_MILLIS` after the first signal, if `effect` has not
 * ended by then. Without that delay, the user's second Ctrl-C could be ignored as a repeat of the first.
 */
export const untilSecondSignal = <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  notice: Effect.Effect<void>
): Effect.Effect<A, E, R> =>
  Effect.gen(function* () {
    const fiber = yield* Effect.forkChild(effect)
    fibersToStop.add(fiber)
    fiber.addObserver(() => fibersToStop.delete(fiber))
    const notifier = yield* Effect.forkChild(firstSignal.whenOpen(Effect.delay(notice, REPEAT_MILLIS)))
    return yield* Effect.ensuring(Fiber.join(fiber), Fiber.interrupt(notifier))
  })
