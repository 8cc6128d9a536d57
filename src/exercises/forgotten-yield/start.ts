import * as Console from "effect/Console"
import * as Effect from "effect/Effect"

// Your answer
// This prints only the last line. Change it to print all of them.
export const report = Effect.fn(function* (paths: ReadonlyArray<string>) {
  Console.log("found:")
  for (const path of paths) Console.log(path)
  yield* Console.log("done")
  return paths.length
})
