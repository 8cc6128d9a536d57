import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class NotFound extends Data.TaggedError("NotFound")<{ path: string }> {}

const contents = Effect.fn(function* (path: string) {
  if (path === "home") return ["docs", "music", "todo.txt"]
  return yield* new NotFound({ path })
})

const walk = Effect.gen(function* () {
  for (const path of ["home", "attic", "home"]) {
    const entries = yield* contents(path)
    yield* Console.log(`${path} has ${entries.length}`)
  }
})

const main = walk.pipe(
  Effect.catchTag("NotFound", ({ path }) => Console.log(`${path} is missing`))
)

await Effect.runPromise(main)
