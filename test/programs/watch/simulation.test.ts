/** `Watch.watch` loses no file when watchers race, pause or are killed. simulation.ts plays the random rounds. */
import { describe, expect, it } from "@effect/vitest"
import { Effect, FileSystem } from "effect"
import { MemoryFileSystem, Watch } from "../../../src/index.ts"
import { refusal, withLog } from "../../support/trees.ts"
import * as FirstRelease from "./firstRelease.ts"
import { DISKS, round, snapshot, stepped } from "./simulation.ts"

/** The number of rounds for each kind of disk. */
const SEEDS = Number(process.env["TREETELL_SEEDS"] ?? 35)

/** Runs `effect` until it has made `calls` calls to `fs`, and says whether it was killed before its end. */
const killedAfter = Effect.fnUntraced(function* (calls, fs, effect) {
  const { promise, resolve } = Promise.withResolvers()
  const wait = () => Effect.suspend(() => (calls-- > 0 ? Effect.void : (resolve(true), Effect.never)))
  const fiber = yield* Effect.forkDetach(
    Effect.provideService(effect, FileSystem.FileSystem, stepped(fs, wait))
  )
  fiber.addObserver(() => resolve(false))
  return yield* Effect.promise(() => promise)
})

describe.each(Object.entries(DISKS))("%s", (_, disk) => {
  it.effect(
    "watchers, a writer and kills: no file is lost or moved twice, and no watcher fails",
    () =>
      Effect.gen(function* () {
        const broken = {}
        for (let seed = 0; seed < SEEDS; seed++)
          for (const violation of yield* round(Watch.watch, disk, seed)) broken[seed] = violation
        expect(broken).toEqual({})
      }),
    120_000 + SEEDS * 500
  )

  it.effect.each([
    ["a run", Watch.watch],
    ["a run of the first release", FirstRelease.watch]
  ])("%s can be killed at any call, and the next finishes the move", ([, watch]) =>
    Effect.gen(function* () {
      const run = (watch) =>
        watch([{ root: "/in", after: { moveTo: "/out" } }], () => Effect.void, { once: true, settle: 0 })
      for (let calls = 0, killed = true; killed; calls++) {
        yield* Effect.gen(function* () {
          const fs = yield* FileSystem.FileSystem.useSync((fs) => ({ ...fs, ...disk(fs) }))
          killed = yield* killedAfter(calls, fs, run(watch))
          yield* Effect.provideService(run(Watch.watch), FileSystem.FileSystem, fs)
          expect([calls, yield* snapshot(fs)]).toEqual([calls, { "/out/a": "whole" }])
        }).pipe(Effect.provide(MemoryFileSystem.layer({ "in/a": "whole" })))
      }
    })
  )
})

it.effect("the same rounds show that the protocol of the first release loses files, and fails", () =>
  Effect.gen(function* () {
    const kinds = new Set()
    // Multiples of 7 select the first of the seven scenarios, in which all watchers move to the same folder.
    for (let seed = 0; seed < 14_000 && !(kinds.has("lost") && kinds.has("failed")); seed += 7)
      for (const violation of yield* round(FirstRelease.watch, DISKS["on one disk"], seed))
        kinds.add(violation.split(":")[0])
    expect([...kinds]).toEqual(expect.arrayContaining(["lost", "failed"]))
  })
)

it.effect("without hard links, a watcher that pauses at any call does not overwrite what another moves", () =>
  Effect.gen(function* () {
    const run = (root, fs) =>
      Watch.watch([{ root, after: { moveTo: "/out" } }], () => Effect.void, { once: true, settle: 0 }).pipe(
        Effect.provideService(FileSystem.FileSystem, fs)
      )
    for (let pause = 0, calls = 1; pause < calls; pause++) {
      yield* Effect.gen(function* () {
        const fs = yield* FileSystem.FileSystem.useSync((fs) => ({
          ...fs,
          ...DISKS["without hard links"](fs)
        }))
        // On such a disk, the folder `…-gate` serves as a lock. The second watcher must not see it when it
        // tidies `/out`, because it would empty that folder, which would hide a bug.
        const untidy = {
          ...fs,
          lstat: (path) => (path.endsWith("-gate") ? refusal("NotFound") : fs.lstat(path))
        }
        calls = 0
        const wait = () => Effect.suspend(() => (calls++ === pause ? run("/in2", untidy) : Effect.void))
        yield* withLog(run("/in", stepped(fs, wait)))
        const files = yield* snapshot(fs)
        expect([Object.keys(files).toSorted(), Object.values(files).toSorted()]).toEqual([
          ["/out/a", "/out/a.1"],
          ["1", "2"]
        ])
      }).pipe(Effect.provide(MemoryFileSystem.layer({ "in/a": "1", "in2/a": "2" })))
    }
  })
)
