/** The example program of `primer.md`, the course's introduction to Haskell, which quotes these declarations. */
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Result from "effect/Result"
import { Writer } from "treetell"

const label = (name: string, n: number): string => `${name} has ${n}`

const measure = (name: string): Effect.Effect<number> =>
  Effect.gen(function* () {
    yield* Console.log(`measuring ${name}`)
    return name.length
  })

const report = Effect.fn(function* (name: string): Effect.fn.Return<void> {
  const n = yield* measure(name)
  yield* Console.log(label(name, n))
})

const reportAgain = (name: string): Effect.Effect<void> =>
  Effect.flatMap(measure(name), (n) => Console.log(label(name, n)))

class Empty extends Data.TaggedError("Empty") {}

const check = (name: string): Effect.Effect<void, Empty> =>
  name === "" ? Effect.fail(new Empty()) : Effect.void

class Sizes extends Writer.Service<Sizes, number>()("primer/Sizes") {}

const visit: (name: string) => Effect.Effect<void, Empty, Sizes> =
  // No lift is needed: each yield* adds its errors and services to the type.
  Effect.fn(function* (name) {
    yield* check(name)
    const n = yield* measure(name)
    yield* Sizes.tell(n)
  })

const outcome = (names: ReadonlyArray<string>): Effect.Effect<string> =>
  Effect.forEach(names, visit).pipe(
    Sizes.exec,
    Effect.result,
    Effect.map(
      Result.match({
        onFailure: () => "a name is empty",
        onSuccess: (sizes) => `[${sizes.join()}]`
      })
    )
  )

const main: Effect.Effect<void> = Effect.gen(function* () {
  yield* report("oak")
  yield* reportAgain("oak")
  yield* Console.log(yield* outcome(["elm", "birch"]))
  yield* Console.log(yield* outcome(["elm", "", "birch"]))
})
await Effect.runPromise(main)
