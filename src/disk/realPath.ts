/**
 * Resolves the symbolic links in a path, in two ways. They differ when `..` follows a link. Suppose that `/a/link`
 * points to `/b/c`, and the path is `/a/link/..`:
 *
 * - `realPath` returns `/b`, which is what `open` and `stat` reach. `clean`, `watch` and the filters use this function,
 *   because they must name the file that they will really open.
 * - `nodeRealPath` returns `/a`, because Node's `realpath` removes `link/..` before it resolves links. Our `FileSystem`
 *   layers use this function, because they must behave like Node's layer.
 */
import * as Effect from "effect/Effect"
import type { File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import * as Paths from "./paths.ts"

const isSameFile = (a: File.Info, b: File.Info) =>
  a.dev === b.dev && Option.getOrUndefined(a.ino) === Option.getOrUndefined(b.ino)

/** Returns the real path of the file that `fs.stat(path)` describes. */
export const realPath: (fs: FileSystem, path: string) => Effect.Effect<string, PlatformError> =
  Effect.fnUntraced(function* (fs, path) {
    // A top folder such as `/` is its own parent. The recursion ends there.
    if (Paths.parentOf(path) === path) return yield* fs.realPath(path)
    const info = yield* fs.stat(path)
    // `fs.realPath` can name the wrong file for a path such as `link/..`. Use its result only if that is the file
    // that `stat` found. Otherwise resolve the parent folder first, and then the last name.
    const candidate = yield* Effect.option(fs.realPath(path))
    if (Option.isSome(candidate)) {
      const candidateInfo = yield* Effect.option(fs.stat(candidate.value))
      if (Option.exists(candidateInfo, (other) => isSameFile(other, info))) return candidate.value
    }
    const parent = yield* realPath(fs, Paths.parentOf(path))
    const name = Paths.baseName(path)
    if (name === ".") return parent
    if (name === "..") return Paths.parentOf(parent)
    const entryPath = Paths.join(parent, name)
    return (yield* fs.lstat(entryPath)).type === "SymbolicLink"
      ? yield* realPath(fs, Paths.resolve(parent, yield* fs.readLink(entryPath)))
      : entryPath
  })

/**
 * The most links that `nodeRealPath` follows before it reports a cycle. Without a limit it could loop forever, as Node
 * does. Suppose that `link` points to `dir/sub`, and `a` points to `link/../a`. The system reaches `dir/a`. Node
 * removes `link/..` first, gets `a` again, and loops.
 */
const MAX_LINKS = 256

/**
 * Joins names into an absolute path, so `["a", "b"]` becomes `/a/b`. On Windows the first name may be a drive:
 * `["C:", "a"]` becomes `C:/a`, and `["C:"]` becomes `C:/`.
 */
const absolutePath = (names: ReadonlyArray<string>) => {
  const path = names.join("/")
  if (Paths.isRelative(path)) return `/${path}`
  return names.length === 1 ? `${path}/` : path
}

/** Returns the target of the link at `path`, or `undefined` for any other kind of file. */
type TargetOf = (path: string) => string | undefined

/**
 * Replaces the first link among the `names` of an absolute path with its target, or returns `undefined` if there is no
 * link. If `/a/link` points to `../b`, then `a`, `link`, `x` becomes `a`, `..`, `b`, `x`.
 */
const replaceFirstLink = (names: ReadonlyArray<string>, targetOf: TargetOf) => {
  for (let index = 0; index < names.length; index++) {
    const target = targetOf(absolutePath(names.slice(0, index + 1)))
    if (target === undefined) continue
    const base = Paths.isRelative(target) ? names.slice(0, index) : []
    return [...base, ...Paths.namesWithDrive(target), ...names.slice(index + 1)]
  }
  return undefined
}

/** Returns what Node's `realpath` would for the absolute `path`, or `undefined` if the links form a cycle. */
export const nodeRealPath = (path: string, targetOf: TargetOf): string | undefined => {
  let namesWithDots = Paths.namesWithDrive(path)
  for (let linksFollowed = 0; linksFollowed <= MAX_LINKS; linksFollowed++) {
    const { names } = Paths.collapseDots("/", namesWithDots)
    const replaced = replaceFirstLink(names, targetOf)
    if (replaced === undefined) return absolutePath(names)
    namesWithDots = replaced
  }
  return undefined
}
