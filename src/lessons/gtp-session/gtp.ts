/**
 * The packet format of the gtp-session lesson: as much of GTPv2-C (3GPP TS 29.274), a protocol of mobile networks,
 * as it takes to read a Create Session Request and answer it.
 *
 * A packet is a header and then elements. Numbers are big-endian, and these sizes are in bytes:
 *
 *     header    flags (1), message type (1), length of the rest (2), TEID (4), sequence number (3), spare (1)
 *     element   type (1), length of the value (2), instance number (1, in the low four bits), value
 *
 * A session carries one phone's traffic through a tunnel between two servers. The serving gateway sends the request,
 * and the packet gateway, which is the lesson's program, answers it.
 *
 * A TEID (tunnel endpoint identifier) is the number of one end of a tunnel. An F-TEID element holds a TEID and its IP
 * addresses. An APN (access point name) names the network to connect to. The instance number tells elements of the same
 * type apart.
 */
import * as Bytes from "effect/Bytes"
import * as Data from "effect/Data"
import * as Result from "effect/Result"

/** The packet is truncated, or is not a Create Session Request. Such a packet gets no answer. */
export class Malformed extends Data.TaggedError("Malformed")<{ message: string }> {}

export interface SessionRequest {
  readonly sequence: number
  /** The TEID of the peer, which is the gateway that sent the request. */
  readonly peer: number | undefined
  readonly apn: string | undefined
}

export const MessageType = { createSessionRequest: 32, createSessionResponse: 33 } as const
export const ElementType = { cause: 2, apn: 71, fteid: 87 } as const
const CauseCode = { accepted: 16, elementMissing: 70, unknownApn: 78 } as const

/** The header's first byte: version 2 (0x40), and a TEID is present (0x08). */
const headerFlags = 0x48
const headerSize = 12

const readNumber = (bytes: Uint8Array) => bytes.reduce((total, byte) => total * 256 + byte, 0)

const bigEndian = (size: number, value: number) =>
  Array.from({ length: size }, (_, index) => (value >>> (8 * (size - 1 - index))) & 0xff)

const malformed = (message: string) => Result.fail(new Malformed({ message }))

/** Maps each element type to the value of its first element. Elements whose instance number is not 0 are ignored. */
const decodeElements = (body: Uint8Array) => {
  const elements = new Map<number, Uint8Array>()
  for (let rest = body; rest.length > 0;) {
    const [type = 0, , , instance = 0] = rest
    // An element's length field does not count its 4-byte header.
    const end = 4 + readNumber(rest.subarray(1, 3))
    if (rest.length < end) return malformed("truncated element")
    if ((instance & 0x0f) === 0 && !elements.has(type)) elements.set(type, rest.subarray(4, end))
    rest = rest.subarray(end)
  }
  return Result.succeed(elements)
}

/**
 * An APN is encoded like a DNS name: each label is preceded by one byte that gives its length. It is not
 * case-sensitive.
 */
const decodeApn = (value: Uint8Array) => {
  const labels: Array<string> = []
  for (let rest = value; rest.length > 0;) {
    const end = 1 + readNumber(rest.subarray(0, 1))
    if (rest.length < end) return malformed("truncated APN")
    labels.push(String.fromCharCode(...rest.subarray(1, end)))
    rest = rest.subarray(end)
  }
  return Result.succeed(labels.join(".").toLowerCase())
}

/**
 * Returns the TEID of an F-TEID. The value is a byte of flags, four bytes of TEID, an IPv4 address if the flag 0x80
 * is set, and an IPv6 address if 0x40 is set.
 */
const decodeFteid = (value: Uint8Array) => {
  const [flags = 0] = value
  const size = 5 + (flags & 0x80 ? 4 : 0) + (flags & 0x40 ? 16 : 0)
  return value.length < size
    ? malformed("truncated F-TEID")
    : Result.succeed(readNumber(value.subarray(1, 5)))
}

export const decodeRequest = (packet: Uint8Array): Result.Result<SessionRequest, Malformed> =>
  Result.gen(function* () {
    const [first = 0, type = 0] = packet
    // The packet's length field does not count its first 4 bytes.
    const end = 4 + readNumber(packet.subarray(2, 4))
    if (end < headerSize || packet.length < end) return yield* malformed("truncated packet")
    // Of the first byte, compare only the version (0xe0) and the flag that says a TEID is present (0x08).
    if ((first & 0xe8) !== headerFlags || type !== MessageType.createSessionRequest)
      return yield* malformed("not a Create Session Request")
    const elements = yield* decodeElements(packet.subarray(headerSize, end))
    const fteidBytes = elements.get(ElementType.fteid)
    const apnBytes = elements.get(ElementType.apn)
    return {
      sequence: readNumber(packet.subarray(8, 11)),
      peer: fteidBytes && (yield* decodeFteid(fteidBytes)),
      apn: apnBytes && (yield* decodeApn(apnBytes))
    }
  })

export const element = (type: number, instance: number, value: ReadonlyArray<number>): Uint8Array =>
  Uint8Array.of(type, ...bigEndian(2, value.length), instance, ...value)

/**
 * Encodes an F-TEID with the address 127.0.0.1. `interfaceType` says whose end of the tunnel it is: 6 for the serving
 * gateway, and 7 for the packet gateway.
 */
export const fteid = (instance: number, interfaceType: number, teid: number): Uint8Array =>
  element(ElementType.fteid, instance, [0x80 | interfaceType, ...bigEndian(4, teid), 127, 0, 0, 1])

export const encodeMessage = (
  type: number,
  teid: number,
  sequence: number,
  elements: ReadonlyArray<Uint8Array>
): Uint8Array => {
  const rest = Bytes.concat([Uint8Array.of(...bigEndian(4, teid), ...bigEndian(3, sequence), 0), ...elements])
  return Bytes.concat([Uint8Array.of(headerFlags, type, ...bigEndian(2, rest.length)), rest])
}

/**
 * Builds a response. `cause` says whether the request was accepted, and its bytes are:
 *
 * - a `CauseCode`
 * - a byte of flags, always 0 here
 * - for `elementMissing` only, an empty element of the missing type
 */
const response = (
  request: SessionRequest,
  cause: ReadonlyArray<number>,
  ...more: ReadonlyArray<Uint8Array>
) =>
  encodeMessage(MessageType.createSessionResponse, request.peer ?? 0, request.sequence, [
    element(ElementType.cause, 0, cause),
    ...more
  ])

/** The reply that accepts a request. It holds the packet gateway's F-TEID, which has the instance number 1. */
export const accepted = (request: SessionRequest, teid: number): Uint8Array =>
  response(request, [CauseCode.accepted, 0], fteid(1, 7, teid))

export const elementMissing = (request: SessionRequest, type: number): Uint8Array =>
  response(request, [CauseCode.elementMissing, 0, ...element(type, 0, [])])

export const unknownApn = (request: SessionRequest): Uint8Array =>
  response(request, [CauseCode.unknownApn, 0])
