/**
 * Poll folders through a bounded queue, and deliver each file once
 *
 * This lesson is based on a published Haskell question. Its program (called "the original" below) polls
 * several folders and sends each new or changed file to a handler. Each folder has its own poller, which is a
 * `Stream` in Effect, and a source in Haskell's streaming library conduit. The pollers write to one bounded
 * queue, and wait when it is full: Haskell's `TBQueue` is `Queue.bounded`. In this lesson, a poller remembers
 * only its previous scan, so it forgets a file that is gone.
 *
 * As in the original, this lesson's Haskell version runs all the pollers at once with `mapConcurrently_`,
 * from the async library. That is `Effect.forEach` with unbounded concurrency. `concurrently_`, which runs
 * the pollers alongside the queue's consumer, is `Effect.all`. Both languages behave alike: if one poller
 * fails, the others are stopped, and `watch` fails with that error. Only the Effect type shows that error.
 *
 * The question is about a memory leak in the original, which this lesson does not have. The lesson is also
 * simpler: it only reports the `.csv` files directly in each folder, whereas the original searches whole
 * trees and can act on each file. If you name folders, the lesson watches them until you press Ctrl-C.
 *
 * @usage [DIR...]
 * @original A page titled "Haskell based file streaming causes memory leak"
 * @library `Watch.watch`, and `treetell watch`, which wait until a file is fully written, and can move or delete it afterwards
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import * as Queue from "effect/Queue"
import * as Schedule from "effect/Schedule"
import * as Stream from "effect/Stream"
import { MemoryFileSystem } from "treetell"
import { join } from "../setUp.ts"

type Delivery = readonly [path: string, bytes: bigint]

// A file counts as changed if its size or its modification time differs.
type Version = readonly [bytes: bigint, modified: Option.Option<Date>]

type Listing = ReadonlyMap<string, Version>

const scan = Effect.fn(function* (
  root: string
): Effect.fn.Return<Listing, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const present = new Map<string, Version>()
  for (const name of (yield* fs.readDirectory(root)).toSorted()) {
    if (!name.endsWith(".csv")) continue
    const path = join(root, name)
    // The file may have been deleted since the folder was listed.
    const status = yield* Effect.catchReason(
      fs.lstat(path),
      "PlatformError",
      "NotFound",
      () => Effect.undefined
    )
    if (status?.type === "File") present.set(path, [status.size, status.mtime])
  }
  return present
})

// Returns the listing to compare with next time, and the files to deliver.
const changes = (before: Listing, now: Listing): [Listing, Array<Delivery>] => [
  now,
  Array.from(now)
    .filter(([path, version]) => !Equal.equals(before.get(path), version))
    .map(([path, [bytes]]) => [path, bytes])
]

const poll = (
  root: string
): Stream.Stream<Delivery, PlatformError, FileSystem> =>
  Stream.fromEffectSchedule(scan(root), Schedule.spaced("250 millis")).pipe(
    Stream.mapAccum((): Listing => new Map(), changes)
  )

export const watch = Effect.fn(function* (
  roots: ReadonlyArray<string>,
  handler: (delivery: Delivery) => Effect.Effect<void>
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const queue = yield* Queue.bounded<Delivery>(16)
  const pollers = Effect.forEach(
    roots,
    (root) => Stream.runForEach(poll(root), (it) => Queue.offer(queue, it)),
    { concurrency: "unbounded" }
  )
  const consumer = Stream.fromEffectRepeat(Queue.take(queue)).pipe(
    Stream.runForEach(handler)
  )
  yield* Effect.all([pollers, consumer], { concurrency: "unbounded" })
})

const report = ([path, bytes]: Delivery): Effect.Effect<void> =>
  Console.log(`${path}: size ${bytes}`)

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(watchAndChange, MemoryFileSystem.layer(files))

// Set-up
const files = {
  "inbox/a.csv": "1",
  "inbox/b.csv": "22",
  "inbox/c.txt": "",
  draft: "333"
}

/** Waits for two deliveries, changes a file, and waits for one more. */
const watchAndChange = Effect.gen(function* () {
  const fs = yield* FileSystem
  const handled = yield* Queue.unbounded<void>()
  const handler = (delivery: Delivery) =>
    Effect.andThen(report(delivery), Queue.offer(handled, undefined))
  yield* Effect.forkChild(watch(["inbox"], handler))
  yield* Queue.takeN(handled, 2)
  yield* Console.log("changing inbox/a.csv")
  yield* fs.rename("draft", "inbox/a.csv")
  yield* Queue.take(handled)
})

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(watch(args, report), NodeFileSystem.layer)
