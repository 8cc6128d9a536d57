/**
 * Node's `realpath` removes each `..` before it resolves links. So it reads `link/..` as the folder that holds the
 * link, while every other call reaches the parent of the link's target.
 *
 * Our layers must answer as Node's does, so they use `nodeRealPath`. Programs must name the file that they will
 * really open, on any layer, so they use `realPath`.
 */
import * as Effect from "effect/Effect"
import type { File, FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { PlatformError } from "effect/PlatformError"
import * as Paths from "./paths.ts"

const isSameFile = (a: File.Info, b: File.Info) =>
  a.dev === b.dev && Option.getOrUndefined(a.ino) === Option.getOrUndefined(b.ino)

/** The real path of the file that other calls reach through `path`. */
export const realPath: (fs: FileSystem, path: string) => Effect.Effect<string, PlatformError> =
  Effect.fnUntraced(function* (fs: FileSystem, path: string) {
    if (Paths.parentOf(path) === path) return yield* fs.realPath(path)
    const info = yield* fs.stat(path)
    const answer = yield* Effect.option(fs.realPath(path))
    if (Option.isSome(answer)) {
      const named = yield* Effect.option(fs.stat(answer.value))
      if (Option.exists(named, (it) => isSameFile(it, info))) return answer.value
    }
    const parent = yield* realPath(fs, Paths.parentOf(path))
    const name = Paths.baseName(path)
    if (name === ".") return parent
    if (name === "..") return Paths.parentOf(parent)
    const here = Paths.join(parent, name)
    return (yield* fs.lstat(here)).type === "SymbolicLink"
      ? yield* realPath(fs, Paths.resolve(parent, yield* fs.readLink(here)))
      : here
  })

/** In Node's algorithm a valid link such as `a -> b/../a` leads back to itself, and the call never returns. */
const MAX_LINKS = 256

const absolutePath = (names: ReadonlyArray<string>) => {
  const path = names.join("/")
  return Paths.headOf(path) === "" ? `/${path}` : names.length === 1 ? `${path}/` : path
}

/**
 * What Node's `realpath` gives for the absolute `path`, or `undefined` if its links never end. `targetOf` returns
 * the target of a link, and `undefined` for anything else.
 */
export const nodeRealPath = (
  path: string,
  targetOf: (path: string) => string | undefined
): string | undefined => {
  let names = Paths.route("/", Paths.namesFromTop(path)).rest
  for (let resolved = 0, links = 0; resolved < names.length;) {
    const target = targetOf(absolutePath(names.slice(0, ++resolved)))
    if (target === undefined) continue
    if (++links > MAX_LINKS) return undefined
    const base = Paths.headOf(target) === "" ? names.slice(0, resolved - 1) : []
    names = Paths.route("/", [...base, ...Paths.namesFromTop(target), ...names.slice(resolved)]).rest
    resolved = 0
  }
  return absolutePath(names)
}
