import { expect, it } from "@effect/vitest"
import { Effect, FileSystem, Random } from "effect"
import { Clean } from "../../../src/index.ts"
import { patched, refusal } from "../../support/trees.ts"
import { clean, filesIn, inMemory, named, node, under } from "./support.ts"

/** Most of the build folders here hold a person's file, so they go in parts. */
const lasting = named(
  "c/CMakeLists.txt c/build/app/mine d/A.csproj d/bin/deploy.sh r/Cargo.toml r/target/fast/mine v/composer.json"
)
const files = {
  ...lasting,
  ...named(`c/build/CMakeCache.txt c/build/build.ninja c/build/CMakeFiles/x c/build/app/sim c/build/gen.py
    d/bin/Debug/A.dll d/bin/Release/a d/obj/project.assets.json v/vendor/p/q/README.md
    r/target/CACHEDIR.TAG r/target/fast/.cargo-lock r/target/fast/.fingerprint/a/bin-a r/target/fast/a`),
  "c/build/.ninja_log": "1\t2\t3\tgen.py\tabc\n",
  "c/build/app/CMakeFiles/sim.dir/cmake_clean.cmake": '  "sim"',
  "d/obj/Debug/A.FileListAbsolute.txt": "/r/d/bin/Debug/A.dll\n/r/d/bin/Release/a",
  "v/vendor/composer/installed.json": '"name": "p/q"'
}

/** Runs `step` before each call, and deletes one entry at a time, as a real disk does. */
const stepwise = (step, methods) =>
  patched((fs) => {
    const remove = Effect.fnUntraced(function* (path, options) {
      const names = yield* Effect.orElseSucceed(fs.readDirectory(path), () => [])
      for (const name of names.toSorted()) yield* remove(`${path}/${name}`, options)
      yield* Effect.andThen(step, fs.remove(path, options))
    })
    const stepping = (name) => [name, (...args) => Effect.andThen(step, fs[name](...args))]
    return { ...Object.fromEntries(methods.map(stepping)), remove }
  })

it.effect("a run that is killed at any step is finished by the next run", () =>
  Effect.gen(function* () {
    let stopped = true
    let at = 0
    for (; stopped; at++) {
      let calls = 0
      const step = Effect.suspend(() => (calls++ === at ? Effect.die("killed") : Effect.void))
      yield* Effect.gen(function* () {
        stopped = (yield* Effect.exit(stepwise(step, ["rename"])(clean("/r"))))._tag === "Failure"
        yield* clean("/r")
        expect(yield* filesIn("/r")).toEqual(Object.keys(lasting))
      }).pipe(inMemory(files))
    }
    expect(at).toBeGreaterThan(15)
  })
)

it.effect.each(Array.from({ length: 6 }, (_, seed) => seed))(
  "three runs at once delete all the output and nothing else, seed %i",
  (seed) => {
    const pause = Effect.flatMap(Random.nextIntBetween(0, 6), (n) =>
      Effect.replicateEffect(Effect.yieldNow, n ** 2)
    )
    const run = Effect.flatMap(Clean.plan("/r"), ({ entries }) =>
      Effect.forEach(entries, (entry) => Effect.catchTag(Clean.remove(entry), "Kept", () => Effect.void))
    )
    const late = (turns) => Effect.andThen(Effect.replicateEffect(pause, turns), run)
    return Effect.gen(function* () {
      yield* stepwise(pause, ["rename", "lstat", "readDirectoryEntries"])(
        Effect.all([run, late(seed * 6), late(40 + seed * 18)], { concurrency: "unbounded" })
      )
      expect(yield* filesIn("/r")).toEqual(Object.keys(lasting))
    }).pipe(inMemory(files), Random.withSeed(seed))
  }
)

it.effect("a leftover of the first release is finished, unless it holds a key or someone's file", () =>
  Effect.gen(function* () {
    expect(yield* clean("/r")).toEqual({
      gone: [
        "a/.treetell-deleting-12-node_modules",
        "b/.treetell-deleting-0-target",
        "v/.treetell-deleting-5-vendor"
      ],
      kept: ["d/.treetell-deleting-4-bin Spared", "k/.treetell-deleting-3-target Spared"]
    })
  }).pipe(
    inMemory(
      named(`a/package.json a/.treetell-deleting-12-node_modules/x/README.md
        b/Cargo.toml b/.treetell-deleting-0-target/x d/A.csproj d/.treetell-deleting-4-bin/deploy.sh
        k/Cargo.toml k/.treetell-deleting-3-target/deploy/a-keypair.json
        v/composer.json v/.treetell-deleting-5-vendor/p/q/README.md`)
    )
  )
)

it.effect("a folder that cannot be made writable keeps its name and all its files", () =>
  Effect.gen(function* () {
    yield* FileSystem.FileSystem.use((fs) => fs.chmod("/r/p/node_modules/a", 0o555))
    const error = yield* Effect.flip(
      patched(() => ({ chmod: () => refusal("PermissionDenied") }))(clean("/r"))
    )
    expect(error.message).toBe("/r/p/node_modules: cannot delete it: /r/p/node_modules/a: permission denied")
    expect(yield* filesIn("/r/p")).toEqual(Object.keys(node).sort())
  }).pipe(inMemory(under("p", node)))
)

it.effect("a part can still be removed after the records that named it", () =>
  Effect.gen(function* () {
    yield* Effect.forEach((yield* Clean.plan("/r")).entries.toReversed(), Clean.remove)
    expect(yield* filesIn("/r")).toEqual(Object.keys(lasting))
  }).pipe(inMemory(files))
)

it.effect("a part stays if a person's file arrives in it after the plan", () =>
  Effect.gen(function* () {
    const { entries } = yield* Clean.plan("/r/d")
    yield* FileSystem.FileSystem.use((fs) => fs.writeFileString("/r/d/bin/Debug/scores", ""))
    expect(yield* Effect.flip(Clean.remove(entries[0]))).toMatchObject({
      path: "/r/d/bin/Debug",
      reason: "Spared"
    })
  }).pipe(inMemory(files))
)

it.effect("a key that arrives after the plan keeps the folder", () =>
  Effect.gen(function* () {
    const { entries } = yield* Clean.plan("/r")
    yield* FileSystem.FileSystem.use((fs) => fs.writeFileString("/r/target/a-keypair.json", ""))
    expect(yield* Effect.flip(Clean.remove(entries[0]))).toMatchObject({ reason: "Spared" })
  }).pipe(inMemory(named("Cargo.toml target/CACHEDIR.TAG")))
)
