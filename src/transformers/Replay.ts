/**
 * Runs a program once, and then again on the answers that it got the first time. This is Haskell's `ReplayT` as a
 * service: `sample` marks what to remember, and `record` runs the program and returns its replay.
 *
 * This file stores and looks up the samples. `turns.ts` makes concurrent fibers run in the same order in both runs: it
 * resumes one paused fiber at a time, which is that fiber's turn. `record` and `replay` are wrapped in `nestable`, so
 * that one can run inside another.
 */
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { dual } from "effect/Function"
import { isError, type Refinement } from "effect/Predicate"
import { CurrentMetadata, type Metadata } from "effect/Schedule"
import * as Schema from "effect/Schema"
import * as Tuple from "effect/Tuple"
import type { FiberState } from "./forkPaths.ts"
import type { RecordedOrder } from "./turnOrder.ts"
import { nestable, makeRunner } from "./turns.ts"

/**
 * The error of a replay that does not fit its recording. Its tag is `Mismatch`, and its `reason` is one of:
 *
 * - `NotRecorded`: the replay asked for the sample more times than it was recorded.
 * - `NotRecorded`, with `ambiguous` set: the replay's fibers forked or ran differently, for example because there are
 *   more or fewer of them. A recorded value might then belong to another fiber, so it is not used.
 * - `WrongType`: the recorded value does not fit the sample's schema.
 * - `Unused`: the replay succeeded without asking for every recorded value.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Random, Schema } from "effect"
 * import { Replay } from "treetell"
 *
 * const roll = Replay.sample(Random.nextIntBetween(1, 6), "die", Schema.Int)
 * let runs = 0
 * const oneMoreEachTime = Effect.suspend(() => Effect.replicateEffect(roll, ++runs))
 *
 * const [, again] = Effect.runSync(Replay.record(oneMoreEachTime))
 * const error = Effect.runSync(Effect.flip(again))
 * console.log(error.sample, error.reason) // => die NotRecorded
 * ```
 */
export class Mismatch extends Schema.TaggedError<Mismatch>()("Mismatch", {
  /** The name of the sample. */
  sample: Schema.String,
  /** How the replay differs from the recording. The doc comment of `Mismatch` explains each value. */
  reason: Schema.Literals(["NotRecorded", "WrongType", "Unused"]),
  /** With `NotRecorded`: true if the cause is that the fibers forked or ran differently. */
  ambiguous: Schema.optional(Schema.Boolean)
}) {
  override get message(): string {
    const descriptions = {
      NotRecorded: this.ambiguous
        ? "cannot be matched with its recording, since the fibers ran in another order"
        : "was asked for more often than it was recorded",
      WrongType: "was recorded with another type",
      Unused: "was recorded more often than it was asked for"
    }
    return `sample "${this.sample}" ${descriptions[this.reason]}`
  }
}

/** The service that `sample` requires and `record` provides. A program needs only its type. */
export class Replay extends Context.Service<
  Replay,
  {
    readonly sample: <A, E, R>(
      effect: Effect.Effect<A, E, R>,
      name: string,
      is: (recorded: unknown) => recorded is A
    ) => Effect.Effect<A, E, R>
  }
>()("treetell/Replay") {}

/**
 * Marks an effect whose outcome is recorded under `name`. A replay does not run the effect, but takes the recorded
 * value and checks it against `schema`. It also reproduces a recorded failure, timeout or lost race. When
 * `Effect.retry` repeated a sample until it succeeded, the replay skips the delays between the attempts.
 *
 * **Warnings**
 *
 * - The value is not copied, so the program must not change it.
 * - No fiber may wait for a side effect of the sampled effect, because a replay never causes it.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Schema } from "effect"
 * import { Replay } from "treetell"
 *
 * let count = 0
 * const next = Effect.sync(() => ++count)
 * const program = Effect.all({ sampled: Replay.sample(next, "count", Schema.Int), live: next })
 *
 * const [first, again] = Effect.runSync(Replay.record(program))
 * console.log(first) // => { sampled: 1, live: 2 }
 * console.log(Effect.runSync(again)) // => { sampled: 1, live: 3 }
 * ```
 */
export const sample: {
  <A>(
    name: string,
    schema: Schema.Schema<A>
  ): <E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R | Replay>
  <A, E, R>(
    effect: Effect.Effect<A, E, R>,
    name: string,
    schema: Schema.Schema<A>
  ): Effect.Effect<A, E, R | Replay>
} = dual(3, <A, E, R>(effect: Effect.Effect<A, E, R>, name: string, schema: Schema.Schema<A>) =>
  Replay.use((replay) => replay.sample(effect, name, Schema.is(schema)))
)

/**
 * Runs a program, and returns its result together with its replay: an effect that runs the program again on the
 * same samples, as often as you like. Whatever is not sampled runs each time. If the program fails, so does `record`.
 *
 * The replay runs concurrent fibers in the recorded order, so each gets its own samples and each race has the same
 * winner. If the replay cannot keep that order, or asks for different samples, it is interrupted and fails with
 * `Mismatch`, which the program cannot catch.
 *
 * The recording stays in memory for as long as you keep the replay.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Random, Schema } from "effect"
 * import { Replay } from "treetell"
 *
 * const roll = Replay.sample(Random.nextIntBetween(1, 6), "die", Schema.Int)
 * const game = Effect.replicateEffect(roll, 10, { concurrency: 2 })
 *
 * const [first, again] = await Effect.runPromise(Replay.record(game))
 * const second = await Effect.runPromise(again)
 * console.log(second.join() === first.join()) // => true
 * ```
 */
export const record: <A, E, R>(
  effect: Effect.Effect<A, E, R>
) => Effect.Effect<[A, Effect.Effect<A, E | Mismatch, Exclude<R, Replay>>], E, Exclude<R, Replay>> =
  Effect.fnUntraced(function* (effect) {
    const turns = makeRunner(yield* Effect.fiber)
    const samples: Array<Sample> = []
    const latestSample = new WeakMap<FiberState, Sample>()
    const startTime = performance.now()
    // A fiber can outlive the program. What it samples then is not recorded.
    let isRecording = true
    const recorder = Replay.of({
      sample: (sampled, name) =>
        turns.sample((fiber) => {
          if (!isRecording) return sampled
          const scheduleStep = Fiber.getCurrent()?.getRef(CurrentMetadata)
          const newSample: Sample = { name, forkPath: fiber.forkPath, scheduleStep }
          const previous = latestSample.get(fiber)
          if (previous && scheduleStep && isRetry(previous, scheduleStep))
            previous.retryDelay = scheduleStep.duration
          latestSample.set(fiber, newSample)
          samples.push(newSample)
          return Effect.onExit(Effect.provideService(sampled, Replay, unrecorded), (exit) =>
            Effect.sync(() => {
              if (isRecording && !Exit.hasInterrupts(exit)) newSample.exit = exit
            })
          )
        })
    })
    const exit = yield* turns.run(Effect.provideService(effect, Replay, recorder))
    isRecording = false
    // The longest that a replay waits for a fiber's turn: the duration of the recorded run, plus one second.
    const timeoutMillis = performance.now() - startTime + 1000
    return Tuple.make(yield* exit, replay(effect, samples, { turns: turns.recorded, timeoutMillis }))
  }, nestable)

/** One recorded call of `sample`. */
interface Sample {
  readonly name: string
  /** The fiber that asked for it, as its path in the tree of forks, such as `/2/0/`. */
  readonly forkPath: string
  /** The step of the enclosing `Schedule`, such as that of `Effect.retry`, during which the sample ran. */
  readonly scheduleStep: Metadata | undefined
  /** If the sample failed and was retried, the wait before the next attempt, which a replay can skip. */
  retryDelay?: Metadata["duration"]
  /** Missing if the sample was interrupted, or had not ended when the program did. */
  exit?: Exit.Exit<unknown, unknown>
}

/**
 * Whether the schedule step `next` is a retry of the given sample. Before each new attempt, `Effect.retry` makes a new
 * step: a `Metadata` object whose `input` is the last attempt's error.
 */
const isRetry = ({ exit, scheduleStep }: Sample, next: Metadata) => {
  // A retry follows a failure, and begins a new step.
  if (exit?._tag !== "Failure" || next === scheduleStep) return false
  // `Effect.repeat` uses a `Schedule` too, so count a step as a retry only if its input is an error. The program may
  // have wrapped the sample's own error, so any `Error` is assumed to be such a wrapper.
  return next.input === Cause.squash(exit.cause) || isError(next.input)
}

/** A sample inside another sample is not recorded, since a replay never reaches it. */
const unrecorded = Replay.of({ sample: (effect) => effect })

/** The recorded samples that share a name, and how far one replay has got through them. */
interface SampleGroup {
  readonly samples: Array<Sample>
  /** Whether the fibers must run in the recorded order: several fibers use the name, or a sample was interrupted. */
  needsOrder: boolean
  /** The index in `samples` of the last one that succeeded, or -1. */
  lastSuccessIndex: number
  /** The index in `samples` of the one that the replay gets next. */
  nextIndex: number
  /** The first fiber that asked for this name in the replay. */
  firstForkPath?: string
}

const emptyGroup = (): SampleGroup => ({ samples: [], needsOrder: false, lastSuccessIndex: -1, nextIndex: 0 })

const groupByName = (samples: ReadonlyArray<Sample>) => {
  const groups = new Map<string, SampleGroup>()
  for (const sample of samples) {
    const group = groups.get(sample.name) ?? emptyGroup()
    if (sample.exit?._tag === "Success") group.lastSuccessIndex = group.samples.length
    group.samples.push(sample)
    group.needsOrder ||= !sample.exit || sample.forkPath !== group.samples[0]?.forkPath
    groups.set(sample.name, group)
  }
  return groups
}

/** Whether the group has a successful sample that the replay has not yet asked for. */
const hasSuccessLeft = (group: SampleGroup) => group.nextIndex <= group.lastSuccessIndex

const ambiguous = (sample: string) => new Mismatch({ sample, reason: "NotRecorded", ambiguous: true })

/** Runs `effect` again. Each call of `sample` gets the next recorded outcome of its name. */
const replay = Effect.fnUntraced(function* <A, E, R>(
  effect: Effect.Effect<A, E, R>,
  samples: ReadonlyArray<Sample>,
  order: Omit<RecordedOrder, "onDeviation">
) {
  const groups = groupByName(samples)
  let mismatch: Mismatch | undefined

  const abort = (error: Mismatch) => {
    mismatch ??= error
    turns.abort()
  }
  // Aborts the replay, and interrupts the current fiber rather than failing it: the program could catch an error
  // or retry after it.
  const abortAndInterrupt = (error: Mismatch) => {
    abort(error)
    return Effect.interrupt
  }

  // Called when the fibers cannot run in the recorded order. For example, a fiber that paused in the recording may not
  // pause now. turnOrder.ts has worked out which samples that puts in doubt: those from index `from` up to `to`. The
  // replay goes on, unless that could change its result.
  const onDeviation = (from: number, to: number) => {
    const affectedSample = samples.slice(from).find(({ exit, name }, offset) => {
      const mayReachWrongFiber = from + offset < to && groups.get(name)?.needsOrder
      // Only the recorded order says when to interrupt a sample, so an interrupted one is affected even beyond `to`.
      const wasInterrupted = exit === undefined
      return mayReachWrongFiber || wasInterrupted
    })
    if (affectedSample) abort(ambiguous(affectedSample.name))
  }
  const turns = makeRunner(yield* Effect.fiber, { ...order, onDeviation })

  /** Takes the next recorded sample of this name, checks that it belongs to `fiber`, and reproduces its outcome. */
  const replaySample = <Value, Err>(name: string, isValid: Refinement<unknown, Value>, fiber: FiberState) => {
    const group = groups.get(name)
    const next = group?.samples[group.nextIndex]
    if (!group || !next) return abortAndInterrupt(new Mismatch({ sample: name, reason: "NotRecorded" }))
    group.nextIndex++

    // If several fibers use this sample name, each must get its own samples, so compare the fiber with the recorded
    // one. `groupByName` has checked for that in the recording, but it may also happen only in the replay.
    group.firstForkPath ??= fiber.forkPath
    group.needsOrder ||= fiber.forkPath !== group.firstForkPath
    if (group.needsOrder && fiber.forkPath !== next.forkPath) return abortAndInterrupt(ambiguous(name))

    // If the sample was retried and a later attempt succeeded, skip the delay before the retry.
    fiber.sleepToSkip = hasSuccessLeft(group) ? next.retryDelay : undefined
    // An interrupted sample ends in an interruption again. Like any outcome, `turns.sample` holds that back until the
    // fiber's recorded turn, so a timeout or race has the same winner.
    if (!next.exit) return Effect.interrupt
    // oxlint-disable-next-line typescript/consistent-type-assertions -- `sample` has no schema for errors
    if (Exit.isFailure(next.exit)) return Effect.failCause(next.exit.cause as Cause.Cause<Err>)
    if (isValid(next.exit.value)) return Effect.succeed(next.exit.value)
    return abortAndInterrupt(new Mismatch({ sample: name, reason: "WrongType" }))
  }

  const replayer = Replay.of({
    sample: (_effect, name, isValid) => turns.sample((fiber) => replaySample(name, isValid, fiber))
  })
  const exit = yield* turns.run(Effect.provideService(effect, Replay, replayer))
  if (mismatch) return yield* mismatch
  // Only a successful sample can be an unused value. One that failed or was interrupted has no value.
  for (const [sample, group] of groups) {
    if (Exit.isSuccess(exit) && hasSuccessLeft(group))
      return yield* new Mismatch({ sample, reason: "Unused" })
  }
  return yield* exit
}, nestable)
