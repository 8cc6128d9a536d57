import * as Data from "effect/Data"
import * as Effect from "effect/Effect"

class Offline extends Data.TaggedError("Offline") {}

// Your answer
export const list = (fetchList: () => Promise<ReadonlyArray<string>>) =>
  Effect.tryPromise({ try: () => fetchList(), catch: () => new Offline() })
