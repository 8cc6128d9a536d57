import * as Console from "effect/Console"
import * as Effect from "effect/Effect"

const contents = Effect.fn(function* (path: string) {
  yield* Console.log(`reading ${path}`)
  return ["docs", "music", "todo.txt"]
})

const countHome = Effect.gen(function* () {
  const entries = yield* contents("home")
  return entries.length
})

const main = Effect.gen(function* () {
  yield* Console.log("starting")
  const first = yield* countHome
  const second = yield* countHome
  yield* Console.log(first + second)
})

await Effect.runPromise(main)
