/**
 * A callback source as a bounded stream that ends and unregisters
 *
 * An audio driver calls back with each buffer and cannot be kept waiting. A queue stands between it and
 * the reader: a `TBQueue` inside `bracket` in Haskell, `Stream.callback` here. The callback is
 * unregistered when the stream is over, whether the source ended or the reader had enough.
 *
 * A bounded queue and a source that cannot wait mean that something must go. This one drops the newest
 * buffer when it is full, and says how many it dropped. `"sliding"` would drop the oldest.
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Queue from "effect/Queue"
import * as Stream from "effect/Stream"
import { type Device, microphone } from "./demo.ts"

export const buffers = (device: Device, bufferSize: number): Stream.Stream<ReadonlyArray<number>> =>
  Stream.callback(
    (queue) => {
      // The device calls from outside any fiber, hence a plain variable and the Unsafe functions.
      let dropped = 0
      const onBuffer = (samples: ReadonlyArray<number>) => {
        if (!Queue.offerUnsafe(queue, samples)) dropped++
      }
      return Effect.acquireRelease(
        Effect.sync(() => device.listen(onBuffer, () => Queue.endUnsafe(queue))),
        (unregister) =>
          Effect.andThen(Effect.sync(unregister), () => Console.log(`  unregistered, ${dropped} dropped`))
      )
    },
    { bufferSize, strategy: "dropping" }
  )

const play = Stream.runForEach((samples: ReadonlyArray<number>) => Console.log(`  [${samples.join()}]`))

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* Console.log("3 buffers, room for 4")
  yield* play(buffers(microphone(3), 4))
  yield* Console.log("5 buffers, room for 2")
  yield* play(buffers(microphone(5), 2))
  yield* Console.log("3 buffers, a reader that wants 1")
  yield* play(Stream.take(buffers(microphone(3), 4), 1))
})
