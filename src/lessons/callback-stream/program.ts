/**
 * Turn a callback into a bounded stream, and unregister it at the end
 *
 * An audio driver calls a function with each buffer of samples, and that function must return quickly. A
 * published Haskell question asks how to turn those calls into a `Producer` of the pipes library, which is a
 * `Stream` in Effect. A queue goes between the callback and the stream's reader. This lesson's Haskell
 * version makes a bounded queue, a `TBQueue`, and `Stream.callback` makes its own. In both programs the
 * callback is unregistered when the run ends, whether the driver finished or the reader stopped early.
 *
 * The question's own code keeps every buffer, and the published answer makes the driver wait for the reader,
 * so neither loses data. A JavaScript callback cannot wait, so the queue must either grow or drop buffers.
 * Both programs here drop the newest buffer when the queue is full, and report how many they dropped. With
 * the option `strategy: "sliding"`, `Stream.callback` would drop the oldest. Without the option `bufferSize`,
 * the queue grows and nothing is lost.
 *
 * @original An unattributed question on making a pipes `Producer` from a portaudio callback, and its answer
 */
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Queue from "effect/Queue"
import * as Stream from "effect/Stream"

export const buffers = (
  device: Device,
  bufferSize: number
): Stream.Stream<Samples> =>
  Stream.callback(
    (queue) => {
      // The callbacks are plain JavaScript and cannot run effects, so they use
      // a plain variable and the queue's Unsafe functions, which act at once
      // instead of returning an effect.
      let dropped = 0
      const onBuffer = (samples: Samples) => {
        if (!Queue.offerUnsafe(queue, samples)) dropped++
      }
      return Effect.acquireRelease(
        Effect.sync(() =>
          device.listen(onBuffer, () => Queue.endUnsafe(queue))
        ),
        (unregister) =>
          Effect.andThen(Effect.sync(unregister), () =>
            Console.log(`  unregistered, ${dropped} dropped`)
          )
      )
    },
    { bufferSize, strategy: "dropping" }
  )

const play = (
  wanted: number,
  stream: Stream.Stream<Samples>
): Effect.Effect<void> =>
  stream.pipe(
    Stream.take(wanted),
    Stream.runForEach((samples) => Console.log(`  [${samples.join()}]`))
  )

export const main = Effect.fn(function* (): Effect.fn.Return<void> {
  yield* Console.log("3 buffers, room for 4")
  yield* play(Infinity, buffers(microphone(3), 4))
  yield* Console.log("5 buffers, room for 2")
  yield* play(Infinity, buffers(microphone(5), 2))
  yield* Console.log("3 buffers, a reader that wants 1")
  yield* play(1, buffers(microphone(3), 4))
})

// Set-up
type Samples = ReadonlyArray<number>

/** A device takes two callbacks, and returns a way to unregister them. */
interface Device {
  readonly listen: (
    onBuffer: (samples: Samples) => void,
    onEnd: () => void
  ) => () => void
}

/** Delivers all its buffers at once, before the reader can take any. */
const microphone = (count: number): Device => ({
  listen: (onBuffer, onEnd) => {
    const burst = setTimeout(() => {
      for (let n = 1; n <= count; n++) onBuffer([n, -n, n * n])
      onEnd()
    })
    return () => clearTimeout(burst)
  }
})
