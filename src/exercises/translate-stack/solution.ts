import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Ref from "effect/Ref"
import { Writer } from "treetell"

// The Haskell type uses only some of these services and errors.
export class Config extends Context.Service<Config, { maxDepth: number }>()(
  "Config"
) {}

export class Total extends Context.Service<Total, Ref.Ref<number>>()("Total") {}

export class Counts extends Writer.Service<Counts, [string, number]>()(
  "Counts"
) {}

export class NotFound extends Data.TaggedError("NotFound") {}

export class TooDeep extends Data.TaggedError("TooDeep") {}

// Your answer
export type Scan = Effect.Effect<boolean, TooDeep, Config | Counts>
