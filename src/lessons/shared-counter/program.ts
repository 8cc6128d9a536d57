/**
 * Counters that HTTP requests share, in memory and across a restart
 *
 * This lesson is based on a published Haskell program (called "the original" below), which is a web server
 * that counts its requests, but always answers with the same number. It keeps the count in the state
 * transformer `StateT`, and runs that anew for each request with `evalStateT`. So every request starts from
 * the same initial state. `perRequest` repeats that mistake.
 *
 * Shared state must be made once and given to every handler. In Haskell, `ReaderT` gives each handler the
 * same `TVar`, a variable that threads update in transactions. In Effect, the service `Counters` gives each
 * handler the same `TxRef`. The types tell the two designs apart: `perRequest` requires nothing, while
 * `memory` cannot be run until it is given `Counters`.
 *
 * The original also has a counter that survives a restart, kept by the acid-state library. Here `stored`
 * locks the count while it writes the count to a file. The variable with a lock is an `MVar` in Haskell and a
 * `SynchronizedRef` in Effect. A transaction would not do, because it may run more than once, and would then
 * repeat the write.
 *
 * If you give a port and a file, the lesson serves `/per-request`, `/memory` and `/stored` on 127.0.0.1 until
 * you press Ctrl-C. Give each server its own file.
 *
 * @usage [PORT FILE]
 * @original "How to carry non-Acidic value in Happstack?", unattributed, with an answer by stepcut
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as HttpRouter from "effect/http/HttpRouter"
import type { ServeError } from "effect/http/HttpServerError"
import type { PlatformError } from "effect/PlatformError"
import * as Ref from "effect/Ref"
import type { Scope } from "effect/Scope"
import * as SynchronizedRef from "effect/SynchronizedRef"
import * as TxRef from "effect/TxRef"
import { MemoryFileSystem } from "treetell"
import { parsePort, Usage } from "../setUp.ts"
import { listen, reply, visit } from "./http.ts"
import { loadCount, type NotACount, saveCount } from "./store.ts"

class Counters extends Context.Service<Counters>()("shared-counter/Counters", {
  make: Effect.fn(function* (file: string) {
    const inMemory = yield* TxRef.make(0)
    const onDisk = yield* SynchronizedRef.make(yield* loadCount(file))
    return { file, inMemory, onDisk }
  })
}) {}

const perRequest: Effect.Effect<number> = Ref.make(0).pipe(
  Effect.flatMap(Ref.updateAndGet((n) => n + 1))
)

export const memory: Effect.Effect<number, never, Counters> = Counters.use(
  ({ inMemory }) => TxRef.modify(inMemory, (n) => [n + 1, n + 1])
)

// Uninterruptible, because a client that disconnects interrupts its handler.
// That must not happen between writing the file and updating the value.
const stored: Effect.Effect<number, PlatformError, Counters | FileSystem> =
  Counters.use(({ file, onDisk }) =>
    SynchronizedRef.updateAndGetEffect(onDisk, (n) =>
      Effect.as(saveCount(file, n + 1), n + 1)
    )
  ).pipe(Effect.uninterruptible)

const routes = HttpRouter.addAll([
  HttpRouter.route("GET", "/per-request", reply(perRequest)),
  HttpRouter.route("GET", "/memory", reply(memory)),
  HttpRouter.route("GET", "/stored", reply(stored))
])

export const start = (
  port: number,
  file: string
): Effect.Effect<
  string,
  NotACount | PlatformError | ServeError,
  FileSystem | Scope
> =>
  HttpRouter.toHttpEffect(routes).pipe(
    Effect.flatMap((app) => listen(port, app)),
    Effect.provideServiceEffect(Counters, Counters.make(file))
  )

const demo = (): Effect.Effect<void, Error> =>
  Effect.gen(function* () {
    // Start the server, send it 200 requests, and stop it.
    yield* Effect.scoped(Effect.flatMap(start(0, "count"), visit(200)))
    yield* Console.log("restarted")
    yield* Effect.scoped(Effect.flatMap(start(0, "count"), visit(1)))
  }).pipe(Effect.provide(MemoryFileSystem.layer()))

// Set-up
const serve = Effect.fn(function* (args: ReadonlyArray<string>) {
  const [port = "", file, ...extra] = args
  if (file === undefined || extra.length > 0)
    return yield* new Usage({ message: "expected PORT FILE" })
  const url = yield* start(yield* parsePort(port), file)
  yield* Console.log(`listening on ${url}`)
  return yield* Effect.never
}, Effect.scoped)

export const main = (args: ReadonlyArray<string>): Effect.Effect<void, Error> =>
  args.length === 0 ? demo() : Effect.provide(serve(args), NodeFileSystem.layer)
