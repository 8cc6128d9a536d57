/**
 * StateT over ExceptT over IO: a UDP loop that survives bad packets
 *
 * This lesson is based on a published Haskell program, which is a fragment of a mobile network gateway. It
 * has a stack of state (`StateT`) over errors (`ExceptT`) over `IO`, a loop that receives packets, and
 * look-ups that can fail. The lesson adds the packet format and the replies. Each packet is a request, in the
 * GTPv2-C protocol, to create a session: a tunnel that connects a phone to a network. The loop gives each
 * session a number, its tunnel identifier (TEID). It replies that the request was accepted, that an element
 * (a field of the request) is missing, or that the name of the network, the access point name (APN), is
 * unknown.
 *
 * In Haskell, `throwE` raises an error. It belongs to the inner transformer, `ExceptT`, so it needs a `lift`,
 * which passes an action up to the outer one. With the two in this order, an error discards the changes to
 * the state that came before it. In Effect, failing needs no `lift`, and the transaction `Effect.tx` discards
 * the changes. So a refused request does not use up a TEID: in the output, request 6 gets TEID 2. Unlike
 * `StateT`, `Effect.tx` runs its body again if another fiber changes the state first. For that reason
 * `createSession` touches only the state, and `answer` does the printing.
 *
 * If you give a port, the lesson listens on 127.0.0.1 until you press Ctrl-C. It is not a real gateway: it
 * carries no user data, never deletes a session, and treats a retransmitted request as a new one.
 *
 * @usage [PORT [APN...]]
 * @original An unattributed question, "Using exceptions in transformer monad", and its answer
 */
import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { DatagramSocketError } from "effect/socket/DatagramSocket"
import * as Stream from "effect/Stream"
import * as TxHashMap from "effect/TxHashMap"
import * as TxRef from "effect/TxRef"
import { parsePort, type Usage } from "../setUp.ts"
import { bind, client, type Socket } from "./demo.ts"
import {
  accepted,
  decodeRequest,
  elementMissing,
  ElementType,
  type SessionRequest,
  unknownApn
} from "./gtp.ts"

type Failure = ElementMissing | UnknownApn
class ElementMissing extends Data.TaggedError("ElementMissing")<{
  type: number
}> {}
class UnknownApn extends Data.TaggedError("UnknownApn")<{ apn: string }> {}

type Session = { readonly peer: number; readonly apn: string }

export class Gateway extends Context.Service<Gateway>()("gtp/Gateway", {
  make: Effect.fn(function* (apns: ReadonlyArray<string>) {
    const lastTeid = yield* TxRef.make(0)
    const sessions = yield* TxHashMap.empty<number, Session>()
    return { apns, lastTeid, sessions }
  })
}) {}

type App<A, E = Failure> = Effect.Effect<A, E, Gateway>

const createSession = Effect.fn(function* (
  request: SessionRequest
): Effect.fn.Return<number, Failure, Gateway> {
  const { peer, apn } = request
  const { apns, lastTeid, sessions } = yield* Gateway
  // Taken before the checks: if one fails, `Effect.tx` (below) gives it back.
  const teid = yield* TxRef.modify(lastTeid, (last) => [last + 1, last + 1])
  // peer is the TEID of the sender's end of the tunnel. It comes from the
  // element of the request that the protocol calls F-TEID.
  if (peer === undefined)
    return yield* new ElementMissing({ type: ElementType.fteid })
  if (apn === undefined)
    return yield* new ElementMissing({ type: ElementType.apn })
  if (!apns.includes(apn)) return yield* new UnknownApn({ apn })
  yield* TxHashMap.set(sessions, teid, { peer, apn })
  return teid
}, Effect.tx)

// answer handles both errors, so its E is never. Haskell's type keeps them.
const answer = (request: SessionRequest): App<Uint8Array, never> => {
  const say = (verdict: string, reply: Uint8Array) =>
    Effect.as(Console.log(`request ${request.sequence}: ${verdict}`), reply)
  return createSession(request).pipe(
    Effect.flatMap((teid) =>
      say(`accepted as TEID ${teid}`, accepted(request, teid))
    ),
    Effect.catchTags({
      ElementMissing: ({ type }) =>
        say(`element ${type} missing`, elementMissing(request, type)),
      UnknownApn: ({ apn }) =>
        say(`unknown APN ${JSON.stringify(apn)}`, unknownApn(request))
    })
  )
}

export const serve = (socket: Socket): App<void, DatagramSocketError> =>
  Stream.runForEach(socket.received, (packet) =>
    Effect.fromResult(decodeRequest(packet.payload)).pipe(
      Effect.flatMap(answer),
      // With a packet as the address, the reply goes to its sender.
      Effect.flatMap((payload) => socket.write({ payload, address: packet })),
      Effect.catch((error) => Console.log(`dropped: ${error.message}`))
    )
  )

const demo = Effect.fn(function* (): Effect.fn.Return<
  void,
  DatagramSocketError,
  Scope
> {
  const gateway = yield* Gateway.make(["internet", "ims"])
  const socket = yield* bind(0)
  const serving = Effect.provideService(serve(socket), Gateway, gateway)
  // The loop never ends by itself. It is interrupted when the client is done.
  yield* Effect.raceFirst(serving, client(socket.address))
  yield* Console.log(`${yield* TxHashMap.size(gateway.sessions)} sessions`)
}, Effect.scoped)

// Set-up
const listen = Effect.fn(function* (
  port: string,
  named: ReadonlyArray<string>
) {
  const apns = named.length > 0 ? named : ["internet", "ims"]
  const gateway = yield* Gateway.make(apns.map((apn) => apn.toLowerCase()))
  const socket = yield* bind(yield* parsePort(port))
  const address = `127.0.0.1:${socket.address.port}`
  yield* Console.log(`listening on ${address} for ${gateway.apns.join(", ")}`)
  yield* Effect.provideService(serve(socket), Gateway, gateway)
}, Effect.scoped)

export const main = ([port, ...apns]: ReadonlyArray<string>): Effect.Effect<
  void,
  Usage | DatagramSocketError
> => (port === undefined ? demo() : listen(port, apns))
