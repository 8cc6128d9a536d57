import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"
import { onEachTree } from "../cases.ts"
import { label, labelAll, Next } from "./solution.ts"

export default await onEachTree(
  "`label` with `Next` at 7, and then one `labelAll(PATHS)` twice",

  Effect.fnUntraced(function* ({ paths }) {
    const next = yield* Ref.make(7)
    yield* Effect.provideService(label("one"), Next, next)
    yield* Console.log(`label takes Next from 7 to ${yield* Ref.get(next)}`)
    const action = labelAll(paths)
    return yield* Effect.andThen(action, action)
  })
)
