/** As much of GTPv2-C (3GPP TS 29.274) as it takes to read a Create Session Request and answer it. */
import * as Bytes from "effect/Bytes"
import * as Data from "effect/Data"
import * as Result from "effect/Result"

/** The packet is not a Create Session Request that can be read, and gets no answer. */
export class Malformed extends Data.TaggedError("Malformed")<{ message: string }> {}

export interface Request {
  readonly sequence: number
  /** The sender's tunnel identifier, from its F-TEID element. */
  readonly peer: number | undefined
  readonly apn: string | undefined
}

export const Message = { createSessionRequest: 32, createSessionResponse: 33 } as const
export const Element = { cause: 2, apn: 71, fteid: 87 } as const
const Cause = { accepted: 16, elementMissing: 70, unknownApn: 78 } as const

/** Version 2, with a TEID in the header. */
const flags = 0x48
const headerSize = 12

const number = (bytes: Uint8Array) => bytes.reduce((total, byte) => total * 256 + byte, 0)

const bigEndian = (size: number, value: number) =>
  Array.from({ length: size }, (_, index) => (value >>> (8 * (size - 1 - index))) & 0xff)

const malformed = (message: string) => Result.fail(new Malformed({ message }))

/** The first element of each type, among those of instance 0. */
const decodeElements = (body: Uint8Array) => {
  const elements = new Map<number, Uint8Array>()
  for (let rest = body; rest.length > 0;) {
    const [type = 0, , , instance = 0] = rest
    const end = 4 + number(rest.subarray(1, 3))
    if (rest.length < end) return malformed("truncated element")
    if ((instance & 0x0f) === 0 && !elements.has(type)) elements.set(type, rest.subarray(4, end))
    rest = rest.subarray(end)
  }
  return Result.succeed(elements)
}

/** A name in the DNS form: each label after its length. Letter case does not count. */
const decodeApn = (value: Uint8Array) => {
  const labels: Array<string> = []
  for (let rest = value; rest.length > 0;) {
    const end = 1 + number(rest.subarray(0, 1))
    if (rest.length < end) return malformed("truncated APN")
    labels.push(String.fromCharCode(...rest.subarray(1, end)))
    rest = rest.subarray(end)
  }
  return Result.succeed(labels.join(".").toLowerCase())
}

/** Flags that announce an IPv4 and an IPv6 address, the TEID, and then those addresses. */
const decodeFteid = (value: Uint8Array) => {
  const [kind = 0] = value
  const size = 5 + (kind & 0x80 ? 4 : 0) + (kind & 0x40 ? 16 : 0)
  return value.length < size ? malformed("truncated F-TEID") : Result.succeed(number(value.subarray(1, 5)))
}

export const decode = (packet: Uint8Array): Result.Result<Request, Malformed> =>
  Result.gen(function* () {
    const [first = 0, type = 0] = packet
    const end = 4 + number(packet.subarray(2, 4))
    if (end < headerSize || packet.length < end) return yield* malformed("truncated packet")
    if ((first & 0xe8) !== flags || type !== Message.createSessionRequest)
      return yield* malformed("not a Create Session Request")
    const elements = yield* decodeElements(packet.subarray(headerSize, end))
    const [fteid, apn] = [elements.get(Element.fteid), elements.get(Element.apn)]
    return {
      sequence: number(packet.subarray(8, 11)),
      peer: fteid && (yield* decodeFteid(fteid)),
      apn: apn && (yield* decodeApn(apn))
    }
  })

export const element = (type: number, instance: number, value: ReadonlyArray<number>): Uint8Array =>
  Uint8Array.of(type, ...bigEndian(2, value.length), instance, ...value)

/** A tunnel endpoint on 127.0.0.1. On S5 the serving gateway is interface 6, and its peer 7. */
export const fteid = (instance: number, interfaceType: number, teid: number): Uint8Array =>
  element(Element.fteid, instance, [0x80 | interfaceType, ...bigEndian(4, teid), 127, 0, 0, 1])

export const message = (
  type: number,
  teid: number,
  sequence: number,
  elements: ReadonlyArray<Uint8Array>
): Uint8Array => {
  const rest = Bytes.concat([Uint8Array.of(...bigEndian(4, teid), ...bigEndian(3, sequence), 0), ...elements])
  return Bytes.concat([Uint8Array.of(flags, type, ...bigEndian(2, rest.length)), rest])
}

const response = (request: Request, cause: ReadonlyArray<number>, ...more: ReadonlyArray<Uint8Array>) =>
  message(Message.createSessionResponse, request.peer ?? 0, request.sequence, [
    element(Element.cause, 0, cause),
    ...more
  ])

export const accepted = (request: Request, teid: number): Uint8Array =>
  response(request, [Cause.accepted, 0], fteid(1, 7, teid))

export const elementMissing = (request: Request, type: number): Uint8Array =>
  response(request, [Cause.elementMissing, 0, ...element(type, 0, [])])

export const unknownApn = (request: Request): Uint8Array => response(request, [Cause.unknownApn, 0])
