import * as Effect from "effect/Effect"

type Measure = (path: string) => Effect.Effect<number>

// Your answer
// Change this to measure all the paths at the same time.
export const totalSize = Effect.fn(function* (
  measure: Measure,
  paths: ReadonlyArray<string>
) {
  let total = 0
  for (const path of paths) total += yield* measure(path)
  return total
})
