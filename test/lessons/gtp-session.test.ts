import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import * as TxHashMap from "effect/TxHashMap"
import * as TxRef from "effect/TxRef"
import * as Hex from "effect/encoding/Hex"
import { apn, bind, request, sender } from "../../src/lessons/gtp-session/demo.ts"
import * as Gtp from "../../src/lessons/gtp-session/gtp.ts"
import { Gateway, serve } from "../../src/lessons/gtp-session/program.ts"

const good = request(1, apn("internet"), sender(0xfffffff1))

/** Serves the packets as if they had arrived, and gives the answers in hex and the state afterwards. */
const feed = Effect.fnUntraced(function* (packets, write = Effect.void) {
  const gateway = yield* Gateway.make(["internet"])
  const answers = []
  yield* serve({
    received: Stream.fromIterable(packets.map((payload) => ({ payload }))),
    write: ({ payload }) =>
      Effect.andThen(
        write,
        Effect.sync(() => answers.push(Hex.encode(payload)))
      )
  }).pipe(Effect.provideService(Gateway, gateway))
  const [lastTeid, sessions] = [
    yield* TxRef.get(gateway.lastTeid),
    yield* TxHashMap.entries(gateway.sessions)
  ]
  return { answers, lastTeid, sessions }
})

const withByte = (index, byte) => good.with(index, byte)

it.effect("a request opens a session, and is answered with cause 16 and its TEID", () =>
  Effect.map(feed([good]), (outcome) =>
    expect(outcome).toEqual({
      answers: ["4821001b" + "fffffff1" + "00000100" + "020002001000" + "5700090187000000017f000001"],
      lastTeid: 1,
      sessions: [[1, { peer: 0xfffffff1, apn: "internet" }]]
    })
  )
)

it.effect("elements come in any order, among others", () =>
  Effect.gen(function* () {
    const busy = request(
      1,
      Gtp.element(1, 0, [9, 9]),
      Gtp.fteid(1, 7, 5),
      sender(0xfffffff1),
      apn("Internet")
    )
    expect(yield* feed([busy])).toEqual(yield* feed([good]))
  })
)

it.effect.each([
  ["no APN", request(1, sender(1)), "02000600460047000000"],
  ["no F-TEID", request(1, apn("internet")), "02000600460057000000"],
  ["only another node's F-TEID", request(1, apn("internet"), Gtp.fteid(1, 7, 1)), "02000600460057000000"],
  ["an unknown APN", request(1, apn("other"), sender(1)), "020002004e00"]
])("%s is refused with its cause, and gives its TEID back", ([, packet, cause]) =>
  Effect.map(feed([packet]), ({ answers, ...state }) => {
    expect(answers.map((answer) => answer.slice(24))).toEqual([cause])
    expect(state).toEqual({ lastTeid: 0, sessions: [] })
  })
)

it.effect.each([
  ["a packet cut at any byte", Array.from(good, (_, length) => good.subarray(0, length))],
  ["another version or message", [withByte(0, 0x28), withByte(0, 0x40), withByte(1, 33)]],
  ["an element longer than its packet", [withByte(14, 200)]],
  ["a label longer than its APN", [withByte(16, 9)]],
  ["an F-TEID without its address", [request(1, apn("internet"), Gtp.element(87, 0, [0x86, 0, 0, 0, 1]))]]
])("%s gets no answer, leaves the state alone and does not end the loop", ([, bad]) =>
  Effect.gen(function* () {
    expect(yield* feed([good, bad, good].flat())).toEqual(yield* feed([good, good]))
  })
)

it.effect("no change to one byte ends the loop or loses a TEID", () =>
  Effect.gen(function* () {
    const changed = [...good.keys()].flatMap((index) =>
      [0, 1, 0x7f, 0xff].map((byte) => withByte(index, byte))
    )
    const { answers, lastTeid, sessions } = yield* feed(changed)
    const accepted = answers.filter((answer) => answer.startsWith("020002001000", 24)).length
    expect(accepted).toBeGreaterThan(0)
    expect([lastTeid, sessions.length]).toEqual([accepted, accepted])
  })
)

it.effect("an answer that cannot be sent does not end the loop", () =>
  Effect.map(feed([good, good], Effect.fail(new Error("unreachable"))), ({ lastTeid }) =>
    expect(lastTeid).toBe(2)
  )
)

it.effect("over UDP, an empty packet is dropped and the next is answered", () =>
  Effect.gen(function* () {
    const [server, client] = [yield* bind(0), yield* bind(0)]
    const gateway = yield* Gateway.make(["internet"])
    yield* Effect.forkChild(Effect.provideService(serve(server), Gateway, gateway))
    for (const payload of [new Uint8Array(), good]) yield* client.write({ payload, address: server.address })
    const [answer] = yield* Stream.runCollect(Stream.take(client.received, 1))
    expect([Hex.encode(answer.payload)]).toEqual((yield* feed([good])).answers)
  })
)
