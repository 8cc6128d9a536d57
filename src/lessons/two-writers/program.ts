/**
 * Two logs in one program, kept apart by their keys
 *
 * This lesson is based on a published Haskell question (called "the original" below), which asks how to log
 * packets and debug lines separately. In mtl, Haskell's usual library of transformers, a stack can implement
 * the interface `MonadWriter` only once, so `tell` reaches only one log. The question and its answers find
 * three workarounds. `viaSum` puts both kinds of entry in one log and separates them afterwards. `viaTuple`
 * makes the log a pair of lists. `viaStack` stacks two `WriterT` layers and uses `lift` to reach the inner
 * one. Packets are strings here, and bytes in the original.
 *
 * All three can be written in TypeScript, but with Effect `viaStack` is the natural one and needs no `lift`.
 * Each log is a service in `R`, and its own `run` or `exec` removes it from `R`. If only one log is handled,
 * neither the Haskell nor the Effect version compiles.
 *
 * Each service is declared with a string key, such as `"Packets"`. That key, not the class, identifies the
 * service when the program runs. If `Packets` and `Debug` were both declared with the key `"Log"`, their
 * entries would go into one log. So give every service its own key.
 *
 * @original An unattributed question on composing writers of different types, and its two answers
 * @library `Writer.Service`, which declares a log
 */
import * as Arr from "effect/Array"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Tuple from "effect/Tuple"
import { Writer } from "treetell"

type Logs = readonly [
  packets: ReadonlyArray<string>,
  debug: ReadonlyArray<string>
]

type Entry = { readonly _tag: "Packet" | "Line"; readonly text: string }
class Entries extends Writer.Service<Entries, Entry>()("Entries") {}

const viaSum: Effect.Effect<void, never, Entries> = Effect.gen(function* () {
  yield* Entries.tell({ _tag: "Line", text: "sending" })
  yield* Entries.tell({ _tag: "Packet", text: "<hello>" })
  yield* Entries.tell({ _tag: "Line", text: "sent" })
})

const runSum: Effect.Effect<Logs> = Effect.map(
  Entries.exec(viaSum),
  (entries) => [
    entries.filter((it) => it._tag === "Packet").map((it) => it.text),
    entries.filter((it) => it._tag === "Line").map((it) => it.text)
  ]
)

class Pair extends Writer.Service<Pair, Logs>()("Pair") {}

const viaTuple: Effect.Effect<void, never, Pair> = Effect.gen(function* () {
  yield* Pair.tell([[], ["sending"]])
  yield* Pair.tell([["<hello>"], []])
  yield* Pair.tell([[], ["sent"]])
})

// A Reducer says how to join two logs: here, by joining each half of the pair.
// Haskell calls that a Monoid, and picks it from the type.
const concat = Arr.getReadonlyReducerConcat<string>()
const runTuple: Effect.Effect<Logs> = viaTuple.pipe(
  Pair.fold(Tuple.makeReducer<Logs>([concat, concat])),
  Effect.map(([, logs]) => logs)
)

export class Packets extends Writer.Service<Packets, string>()("Packets") {}
export class Debug extends Writer.Service<Debug, string>()("Debug") {}

export const viaStack: Effect.Effect<void, never, Packets | Debug> = Effect.gen(
  function* () {
    yield* Debug.tell("sending")
    yield* Packets.tell("<hello>")
    yield* Debug.tell("sent")
  }
)

// `exec` returns the packets, and `run` pairs them with the debug log.
const runStack: Effect.Effect<Logs> = viaStack.pipe(Packets.exec, Debug.run)

const report = (title: string, [packets, debug]: Logs): Effect.Effect<void> =>
  Console.log(`${title}: ${JSON.stringify(packets)} ${JSON.stringify(debug)}`)

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* report("a sum type", yield* runSum)
  yield* report("a tuple", yield* runTuple)
  yield* report("two writers", yield* runStack)
})
