/**
 * The first signal interrupts the command, and `watch` then finishes its current delivery. A second signal stops that
 * delivery's handler and ends the process.
 */
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Latch from "effect/Latch"

/** A signal that repeats within this time counts once, because npm and `timeout` pass one signal on twice. */
const REPEAT_MILLIS = 250

const handlers = new Set<Fiber.Fiber<unknown, unknown>>()
const lastReceived = new Map<NodeJS.Signals, number>()
const firstSignal = Latch.makeUnsafe()

const onSignal = (signal: NodeJS.Signals) => {
  const now = performance.now()
  if (now - (lastReceived.get(signal) ?? -Infinity) < REPEAT_MILLIS) return
  lastReceived.set(signal, now)
  const isFirst = firstSignal.openUnsafe()
  if (!isFirst) Effect.runFork(Fiber.interruptAll(handlers)).addObserver(() => process.exit(130))
  else if (signal !== "SIGINT" && signal !== "SIGTERM") {
    // Effect's runtime listens only for SIGINT and SIGTERM, so any other signal is passed on to it as SIGTERM.
    process.off("SIGTERM", onSignal).emit("SIGTERM", "SIGTERM")
    process.on("SIGTERM", onSignal)
  }
}

export const handleSignals = (): void => {
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal)
}

/**
 * Handles SIGHUP (a closed terminal) and SIGQUIT (Ctrl-\) like SIGTERM. By default, they would end this process and
 * leave its child running.
 */
export const handleHangUpAndQuit: Effect.Effect<void> = Effect.sync(() => {
  process.on("SIGHUP", onSignal).on("SIGQUIT", onSignal)
})

/**
 * Interrupts an effect at the second signal, and lets it clean up before the process ends. Runs `notice` if the
 * effect is still running shortly after the first signal, when a second one would no longer count as a repeat.
 */
export const untilSecondSignal = (
  notice: Effect.Effect<void>
): (<A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>) =>
  Effect.fnUntraced(function* <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.fn.Return<A, E, R> {
    const fiber = yield* Effect.forkChild(effect)
    handlers.add(fiber)
    fiber.addObserver(() => handlers.delete(fiber))
    const notifier = yield* Effect.forkChild(firstSignal.whenOpen(Effect.delay(notice, REPEAT_MILLIS)))
    return yield* Effect.ensuring(Fiber.join(fiber), Fiber.interrupt(notifier))
  })
