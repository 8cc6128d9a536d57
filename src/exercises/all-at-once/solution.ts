import * as Effect from "effect/Effect"

type Measure = (path: string) => Effect.Effect<number>

// Your answer
export const totalSize = Effect.fn(function* (
  measure: Measure,
  paths: ReadonlyArray<string>
) {
  const sizes = yield* Effect.forEach(paths, measure, {
    concurrency: "unbounded"
  })
  return sizes.reduce((sum, size) => sum + size, 0)
})
