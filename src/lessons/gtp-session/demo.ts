/**
 * For the gtp-session lesson: a UDP socket, and a client that sends good and bad requests over loopback. GTP is the
 * tunnelling protocol of mobile networks, and `gtp.ts` explains its terms.
 */
import * as NodeDatagramSocket from "@effect/platform-node/NodeDatagramSocket"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Hex from "effect/encoding/Hex"
import type { InetAddress } from "effect/net/NetAddress"
import * as Result from "effect/Result"
import type { Scope } from "effect/Scope"
import type * as DatagramSocket from "effect/socket/DatagramSocket"
import * as Stream from "effect/Stream"
import { decodeRequest, element, ElementType, encodeMessage, fteid, MessageType } from "./gtp.ts"

export interface Socket extends DatagramSocket.Writer {
  readonly address: InetAddress
  readonly received: Stream.Stream<DatagramSocket.Datagram, DatagramSocket.DatagramSocketError>
}

/** A UDP socket on loopback, open until the scope closes. */
export const bind: (port: number) => Effect.Effect<Socket, DatagramSocket.DatagramSocketError, Scope> =
  Effect.fnUntraced(function* (port) {
    const socket = yield* NodeDatagramSocket.make({ bind: { address: "127.0.0.1", port } })
    const { address, pull } = yield* socket.reader
    const { write, writeAll } = yield* socket.writer
    return { address, received: Stream.fromIterableEffectRepeat(pull), write, writeAll }
  })

export const request = (sequence: number, ...elements: ReadonlyArray<Uint8Array>): Uint8Array =>
  encodeMessage(MessageType.createSessionRequest, /* teid */ 0, sequence, elements)

/** The packet element for an access point name (APN). Each dot-separated label is prefixed with its length. */
export const apn = (name: string): Uint8Array =>
  element(
    ElementType.apn,
    /* instance */ 0,
    name.split(".").flatMap((label) => [label.length, ...new TextEncoder().encode(label)])
  )

/**
 * The packet element that holds the sender's tunnel identifier (TEID). The 0 is its instance number, and the 6 says
 * that the sender is a serving gateway. `gtp.ts` explains these terms.
 */
export const sender = (teid: number): Uint8Array => fteid(/* instance */ 0, /* interfaceType */ 6, teid)

/** Requests 1 and 6 are good. 2 has no APN, 3 has no sender, 4 has an unknown APN, and 5 is truncated. */
export const packets: ReadonlyArray<Uint8Array> = [
  request(1, apn("internet"), sender(0xa1)),
  request(2, sender(0xa2)),
  request(3, apn("internet")),
  request(4, apn("nowhere.example"), sender(0xa4)),
  request(5, apn("internet"), sender(0xa5)).subarray(0, 20),
  request(6, apn("IMS"), sender(0xa6))
]

/** Sends the packets, waits for an answer to each one that decodes (all but 5), and prints the answers. */
export const client: (
  address: InetAddress
) => Effect.Effect<void, DatagramSocket.DatagramSocketError, Scope> = Effect.fnUntraced(function* (address) {
  const socket = yield* bind(0)
  for (const payload of packets) yield* socket.write({ payload, address })
  const answerCount = packets.map(decodeRequest).filter(Result.isSuccess).length
  const answers = yield* Stream.runCollect(Stream.take(socket.received, answerCount))
  for (const { payload } of answers) yield* Console.log(`answer ${Hex.encode(payload)}`)
})
