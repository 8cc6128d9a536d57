import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class Offline extends Data.TaggedError("Offline") {}

// Your answer
// Call `fetchList` on each run, and fail with `Offline` if it rejects.
export const list = (fetchList: () => Promise<ReadonlyArray<string>>) => {
  const request = fetchList()
  return Effect.promise(() => request)
}
