/**
 * Resolves the symbolic links in a path, in two ways that differ for a path such as `link/..`.
 *
 * - `realPath` returns the parent of the link's target, which is what `open` and `stat` reach. Programs use it,
 *   because they must name the file that they will really open.
 * - `nodeRealPath` returns the folder that contains the link, because Node's `realpath` removes each `..` before it
 *   resolves links. Our `FileSystem` layers use it, because they must behave like Node's layer.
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
  Effect.fnUntraced(function* (fs: FileSystem, path: string) {
    if (Paths.parentOf(path) === path) return yield* fs.realPath(path)
    const info = yield* fs.stat(path)
    // `fs.realPath` can name the wrong file for a path such as `link/..`. Use its result only if that is the file
    // that `stat` found. Otherwise resolve the parent folder first, and then the last name.
    const candidate = yield* Effect.option(fs.realPath(path))
    if (Option.isSome(candidate)) {
      const candidateInfo = yield* Effect.option(fs.stat(candidate.value))
      if (Option.exists(candidateInfo, (it) => isSameFile(it, info))) return candidate.value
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
 * does: removing the `..` from a valid link such as `a -> b/../a` makes the link point to itself.
 */
const MAX_LINKS = 256

const absolutePath = (names: ReadonlyArray<string>) => {
  const path = names.join("/")
  return Paths.isRelative(path) ? `/${path}` : names.length === 1 ? `${path}/` : path
}

/**
 * Returns what Node's `realpath` would for the absolute `path`, or `undefined` if the links form a cycle. `targetOf`
 * must return the target of a link, and `undefined` for any other kind of file.
 */
export const nodeRealPath = (
  path: string,
  targetOf: (path: string) => string | undefined
): string | undefined => {
  let names = Paths.collapseDots("/", Paths.namesFromTop(path)).names
  for (let resolvedCount = 0, links = 0; resolvedCount < names.length;) {
    const target = targetOf(absolutePath(names.slice(0, ++resolvedCount)))
    if (target === undefined) continue
    if (++links > MAX_LINKS) return undefined
    const base = Paths.isRelative(target) ? names.slice(0, resolvedCount - 1) : []
    names = Paths.collapseDots("/", [
      ...base,
      ...Paths.namesFromTop(target),
      ...names.slice(resolvedCount)
    ]).names
    resolvedCount = 0
  }
  return absolutePath(names)
}
