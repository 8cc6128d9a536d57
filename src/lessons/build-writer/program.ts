/**
 * Write the Writer yourself: a service, tell and run
 *
 * A Writer collects a log while a program runs. Effect has none, so this lesson builds a small one in both
 * languages. Haskell's `WriterT` wraps an action that returns a result and a log. Its `>>=`, Haskell's
 * `flatMap`, runs two actions in turn and joins their logs, and `lift` gives a plain action an empty log.
 * Every transformer must define its own `>>=`, in a `Monad` instance, and its own `lift`.
 *
 * In Effect, `WriterT`, `tell` and `runWriterT` take about twenty lines, and there is no `>>=` or `lift` to
 * write. `WriterT` is a service with one operation. `tell` uses the service, which adds `WriterT` to `R`.
 * `runWriterT` provides the service, which removes it from `R`, and keeps the entries in a new `Ref`, a
 * mutable variable. In both languages, it is a type error to run a program that calls `tell` without passing
 * it to `runWriterT`.
 *
 * There is one difference. Haskell's log is part of the result, so an action that throws an exception loses
 * its entries. Here the entries are in the `Ref`, so they are still there after the program catches an error.
 * The lesson `stack-order` shows how to get either behaviour.
 *
 * @library `Writer.Service`, which takes any type of entry, appends in constant time, and adds `listen` and `censor`
 */
import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"

export class WriterT extends Context.Service<
  WriterT,
  {
    readonly tell: (entry: string) => Effect.Effect<void>
  }
>()("build-writer/WriterT") {}

export const tell = (entry: string): Effect.Effect<void, never, WriterT> =>
  WriterT.use((writer) => writer.tell(entry))

export const runWriterT = Effect.fn(function* <A, E, R>(
  action: Effect.Effect<A, E, R>
): Effect.fn.Return<[A, Array<string>], E, Exclude<R, WriterT>> {
  const log = yield* Ref.make<Array<string>>([])
  const result = yield* Effect.provideService(action, WriterT, {
    tell: (entry) => Ref.update(log, (before) => [...before, entry])
  })
  return [result, yield* Ref.get(log)]
})

export const double = Effect.fn(function* (
  n: number
): Effect.fn.Return<number, never, WriterT> {
  yield* Console.log(`doubling ${n}`)
  yield* tell(`had ${n}`)
  return 2 * n
})

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  const [result, entries] = yield* runWriterT(Effect.flatMap(double(3), double))
  yield* Console.log(`result: ${result}`)
  yield* Console.log(`log: ${JSON.stringify(entries)}`)
})
