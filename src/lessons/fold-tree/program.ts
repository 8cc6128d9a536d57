/**
 * A fold that can skip or stop, and a walk in the caller's order
 *
 * This lesson is based on a published Haskell program (called "the original" below), which has two ways to
 * let the caller steer a walk. The first, `foldTree`, is like `reduce` over every entry below the root. Its
 * callback, `step`, is a pure function that returns the next state and an instruction: `Continue`, `Skip` to
 * leave a directory unread, or `Done` to end the walk. The second, `traverseDirs`, makes the list
 * `[directory, ...entries]` at each directory, and lets the caller's function reorder that list before it is
 * visited. Reversing the list puts children before their parent.
 *
 * Haskell's `Maybe` is `Option`, and `optional` is `Effect.option`, which turns a failure into `None`.
 * `getInfo` uses it, so its error type `E` is `never`. An `Info` has one optional `status`, where the
 * original has optional permissions, size and time.
 *
 * The original's `foldTree` joins each name to the root instead of the current directory, so its paths are
 * wrong from the second level on. The root and the directory are both strings, so no type catches that in
 * either language. This lesson's Haskell and Effect versions both fix it. They differ from the original in
 * two more ways: they do not follow symbolic links, and they list pictures in the order found, not reversed.
 *
 * @usage [DIR...]
 * @original A programmer's question on `FoldDir.hs` and `ControlledVisit.hs`, after chapter 9 of Real World Haskell
 * @library `Walk.foldTree`, whose step may be an effect and also sees the root, and `Walk.traverseDirs`
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import * as Arr from "effect/Array"
import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { type File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import { MemoryFileSystem } from "treetell"
import { join } from "../setUp.ts"

interface Info {
  readonly path: string
  readonly status: Option.Option<File.Info>
}

const getInfo = Effect.fn(function* (
  path: string
): Effect.fn.Return<Info, never, FileSystem> {
  const fs = yield* FileSystem
  return { path, status: yield* Effect.option(fs.lstat(path)) }
})

const isDirectory = ({ status }: Info): boolean =>
  Option.exists(status, ({ type }) => type === "Directory")

const contents = Effect.fn(function* (
  directory: string
): Effect.fn.Return<Array<Info>, PlatformError, FileSystem> {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(directory)
  return yield* Effect.forEach(names.toSorted(), (name) =>
    getInfo(join(directory, name))
  )
})

type Step<S> = { _tag: "Done" | "Skip" | "Continue"; state: S }
const Done = <S>(state: S): Step<S> => ({ _tag: "Done", state })
const Skip = <S>(state: S): Step<S> => ({ _tag: "Skip", state })
const Continue = <S>(state: S): Step<S> => ({ _tag: "Continue", state })

type Visitor<S> = (state: S, info: Info) => Step<S>

export const foldTree = <S>(
  step: Visitor<S>,
  seed: S,
  root: string
): Effect.Effect<S, PlatformError, FileSystem> =>
  Effect.map(fold(step, seed, root), ({ state }) => state)

// A for loop replaces Haskell's foldM, because `return` can leave it early.
const fold = Effect.fn(function* <S>(
  step: Visitor<S>,
  seed: S,
  directory: string
): Effect.fn.Return<Step<S>, PlatformError, FileSystem> {
  let last = Continue(seed)
  for (const info of yield* contents(directory)) {
    last = step(last.state, info)
    if (last._tag === "Continue" && isDirectory(info))
      last = yield* fold(step, last.state, info.path)
    if (last._tag === "Done") return last
  }
  return Continue(last.state)
})

export const atMostThreePictures: Visitor<Array<string>> = (found, info) => {
  const { path } = info
  if (isDirectory(info))
    return (path.endsWith("/.svn") ? Skip : Continue)(found)
  if (!/\.(jpg|png)$/i.test(path)) return Continue(found)
  return (found.length === 2 ? Done : Continue)([...found, path])
}

export const countDirectories: Visitor<number> = (count, info) =>
  Continue(count + Number(isDirectory(info)))

export const traverseDirs = Effect.fn(function* (
  order: (infos: Array<Info>) => Array<Info>,
  root: string
): Effect.fn.Return<Array<Info>, PlatformError, FileSystem> {
  const infos = [yield* getInfo(root), ...(yield* contents(root))]
  const found = yield* Effect.forEach(order(infos), (info) =>
    isDirectory(info) && info.path !== root
      ? traverseDirs(order, info.path)
      : Effect.succeed([info])
  )
  return found.flat()
})

const report = Effect.fn(function* (
  root: string
): Effect.fn.Return<void, PlatformError, FileSystem> {
  const pictures = yield* foldTree(atMostThreePictures, [], root)
  yield* Console.log(`pictures: ${pictures.join(" ")}`)
  const directories = yield* foldTree(countDirectories, 0, root)
  yield* Console.log(`directories: ${directories}`)
  for (const info of yield* traverseDirs(Arr.reverse, root))
    yield* Console.log(describe(info))
})

const demo = (): Effect.Effect<void, PlatformError> =>
  Effect.provide(report("album"), MemoryFileSystem.layer(album))

// Set-up
const describe = (info: Info) =>
  isDirectory(info)
    ? join(info.path, "")
    : `${info.path} ${Option.getOrUndefined(info.status)?.size ?? "?"}`

const album = {
  "album/.svn/old.jpg": "",
  "album/a.JPG": "1",
  "album/notes": "22",
  "album/trip/b.png": "333",
  "album/trip/c.jpg": "",
  "album/trip/d.jpg": ""
}

export const main = (
  args: ReadonlyArray<string>
): Effect.Effect<void, PlatformError> =>
  args.length === 0
    ? demo()
    : Effect.provide(Effect.forEach(args, report), NodeFileSystem.layer)
