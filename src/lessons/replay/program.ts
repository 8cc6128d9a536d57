/**
 * RWST: repeat the last action without prompting again
 *
 * An editor's repeat key should redo a command with the input that the user gave the first time. This lesson
 * is based on a published Haskell question about that. The question's program memoises the prompt with
 * `memoIO`, so that it should ask once and then remember the input. But it calls `memoIO` inside the command,
 * so each run makes a new, empty memo and prompts again.
 *
 * This lesson's `memoIO` returns an `Effect<Effect<A>>`: the outer effect makes the memo, and the inner one
 * uses it. That type shows the two stages, but does not prevent the mistake. `Effect.cached` is nearly the
 * same function. But if the action fails, `Effect.cached` remembers the failure, whereas this lesson's
 * `memoIO` tries again. (The question's `memoIO` would hang, because a failure leaves its lock taken.)
 *
 * A published answer rules the mistake out with a transformer, `ReplayT`. The command no longer makes its own
 * memo. It only marks an action with `sample`, and `record`, which is called around the whole command, stores
 * that action's result. `record` runs the command and returns an action that replays it. A `sample` outside a
 * `record` does not compile. `ReplayT` is an `RWST`, which combines a read-only value (Reader), a log
 * (Writer) and a variable (State). In Effect these are three services in `R`. A `Schema` checks the type of a
 * stored result, as Haskell's `Typeable` does.
 *
 * A replay can take a different branch, so that the stored results do not fit. In this lesson that is always
 * a `Mismatch` error. The answer's `ReplayT` instead crashes on a result of the wrong type, prompts the user
 * for a missing one, and ignores any that is left over. One more difference: the answer's replay
 * returns the first run's result, and this lesson's replay returns the new result.
 *
 * @original An unattributed question on repeating an action with memoized IO, and its answers
 * @library `Replay.sample` and `Replay.record`, which identify each sample by a name, and also work in programs that fail, retry and fork
 */
import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Ref from "effect/Ref"
import * as Schema from "effect/Schema"
import * as SynchronizedRef from "effect/SynchronizedRef"
import { Writer } from "treetell"

export const memoIO = <A, E>(
  action: Effect.Effect<A, E>
): Effect.Effect<Effect.Effect<A, E>> => {
  // A SynchronizedRef lets one fiber at a time update it, as an MVar does.
  const makeMemo = SynchronizedRef.make(Option.none<A>())
  // The callback returns a pair: the result, and the memo's new contents.
  const useMemo = (memo: SynchronizedRef.SynchronizedRef<Option.Option<A>>) =>
    SynchronizedRef.modifyEffect(memo, (known) => {
      const value = Option.isSome(known) ? Effect.succeed(known.value) : action
      return Effect.map(value, (a) => [a, Option.some(a)])
    })
  return Effect.map(makeMemo, useMemo)
}

export class Mismatch extends Data.TaggedError("Mismatch")<{
  message: "NotRecorded" | "WrongType" | "Unused"
}> {}

// Replaying (the Reader) says whether this is a replay, Taken (the Writer) logs
// the samples taken, and Remaining (the State) holds those not yet replayed.
type ReplayT<A> = Effect.Effect<A, Mismatch, Replaying | Taken | Remaining>
type Samples = ReadonlyArray<unknown>
class Replaying extends Context.Service<Replaying, boolean>()("Replaying") {}
class Taken extends Writer.Service<Taken, unknown>()("Taken") {}
class Remaining extends Context.Service<Remaining, Ref.Ref<Samples>>()(
  "Remaining"
) {}

const runRWST = Effect.fn(function* <A>(
  action: ReplayT<A>,
  replaying: boolean,
  samples: Samples
): Effect.fn.Return<[A, remaining: Samples, taken: Samples], Mismatch> {
  const state = yield* Ref.make(samples)
  const [result, taken] = yield* action.pipe(
    Effect.provideService(Replaying, replaying),
    Effect.provideService(Remaining, state),
    Taken.run
  )
  return [result, yield* Ref.get(state), taken]
})

const dequeue = Effect.fn(function* <A>(
  schema: Schema.Schema<A>
): Effect.fn.Return<A, Mismatch, Remaining> {
  const state = yield* Remaining
  const remaining = yield* Ref.get(state)
  if (remaining.length === 0)
    return yield* new Mismatch({ message: "NotRecorded" })
  const [next, ...rest] = remaining
  yield* Ref.set(state, rest)
  if (Schema.is(schema)(next)) return next
  return yield* new Mismatch({ message: "WrongType" })
})

export const sample = Effect.fn(function* <A>(
  action: Effect.Effect<A>,
  schema: Schema.Schema<A>
): Effect.fn.Return<A, Mismatch, Replaying | Taken | Remaining> {
  const replaying = yield* Replaying
  const value = replaying ? yield* dequeue(schema) : yield* action
  yield* Taken.tell(value)
  return value
})

// The outer effect is the first run. The inner effect is its replay.
export const record = <A>(
  action: ReplayT<A>
): Effect.Effect<Effect.Effect<A, Mismatch>, Mismatch> =>
  Effect.map(runRWST(action, false, []), ([, , taken]) =>
    Effect.flatMap(runRWST(action, true, taken), ([result, remaining]) =>
      remaining.length === 0
        ? Effect.succeed(result)
        : Effect.fail(new Mismatch({ message: "Unused" }))
    )
  )

const greet = <E, R>(
  getName: Effect.Effect<string, E, R>
): Effect.Effect<void, E, R> =>
  Effect.flatMap(getName, (name) => Console.log(`  hello ${name}`))

export const main = Effect.fn(function* (): Effect.fn.Return<void, Mismatch> {
  const getName = keyboard(["red", "green", "blue", "amber", "violet"])
  const lastAction = yield* Ref.make<Effect.Effect<void>>(Effect.void)
  const repeatable = (action: Effect.Effect<void>) =>
    Effect.andThen(Ref.set(lastAction, action), action)
  const doRepeat = Effect.flatten(Ref.get(lastAction))

  yield* Console.log("the memo inside the action")
  // The mistake: each run makes a new memo, so the repeat prompts again.
  yield* repeatable(Effect.flatMap(memoIO(getName), greet))
  yield* doRepeat

  yield* Console.log("the memo outside it")
  // The memo is made once, here, so the repeat does not prompt.
  yield* repeatable(greet(yield* memoIO(getName)))
  yield* doRepeat

  yield* Console.log("recorded, then replayed")
  yield* Effect.flatten(record(greet(sample(getName, Schema.String))))

  yield* Console.log("a replay that takes another path")
  const asksTwiceOnReplay = Effect.gen(function* () {
    const replaying = yield* Replaying
    yield* greet(sample(getName, Schema.String))
    if (replaying) yield* greet(sample(getName, Schema.String))
  })
  const replayed = Effect.flatten(record(asksTwiceOnReplay))
  yield* Effect.catch(replayed, ({ message }) => Console.log(`  ${message}`))
})

// Set-up
/** A prompt that takes the next of `answers` each time it runs. */
const keyboard = (answers: Array<string>): Effect.Effect<string> =>
  Effect.sync(() => answers.shift() ?? "").pipe(
    Effect.tap((answer) => Console.log(`  name? ${answer}`))
  )
