/**
 * Finds the different paths that lead to the same file: through links, in another letter case, or with accents in
 * another Unicode form. If part of a path cannot be looked up on the disk, that part is kept as it was typed.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Paths from "./paths.ts"
import { callFs, exists, realPathOf } from "./platformError.ts"

/** The real path of the working directory, or `/` if it cannot be resolved. */
export const workingDirectory: Effect.Effect<string, never, FileSystem> = Effect.orElseSucceed(
  realPathOf("."),
  () => "/"
)

/** The path of `name` in `folder`, without looking at the disk. For `..` it is the parent of `folder`. */
const childPath = (folder: string, name: string) => Paths.fromSplit(Paths.collapseDots(folder, [name]))

/** Returns the real path of `name` in `folder`, trying each Unicode form of `name`, or `undefined` if none exists. */
const realChildPath = (folder: string, name: string) => {
  const forms = new Set([name, name.normalize("NFC"), name.normalize("NFD")])
  const attempts = Array.from(forms, (form) => realPathOf(childPath(folder, form)))
  return Effect.orElseSucceed(Effect.firstSuccessOf(attempts), () => undefined)
}

/**
 * Returns the aliases of `path` that appear as its names are resolved one at a time. Each alias is a resolved folder
 * plus the names that remain. If `/a/link` points to `/b`, the aliases of `/a/link/x` are `/a` + `link/x`, then `/b/x`.
 *
 * `path` may be a pattern, such as an `--exclude`. The caller then matches the resolved folder literally, and the
 * remaining names as a glob.
 *
 * A relative `path` starts in `base`, which must be a real path. An alias is recorded:
 *
 * - before each name that resolves to a different path, as a link does;
 * - before each name for which `isAmbiguous` returns true. So `[id]` can be read as a glob, even if a folder has that
 *   very name;
 * - at the end of the path, or at the first name that does not exist. This last alias is the most fully resolved.
 */
export const resolveInSteps = Effect.fnUntraced(function* (
  base: string,
  path: string,
  isAmbiguous?: (name: string) => boolean
): Effect.fn.Return<ReadonlyArray<Paths.SplitPath>, never, FileSystem> {
  const anchor = Paths.anchorOf(path)
  const names = Paths.namesOf(path).filter((name) => name !== ".")
  const aliases: Array<Paths.SplitPath> = []
  let folder = anchor === "" ? base : yield* Effect.orElseSucceed(realPathOf(anchor), () => anchor)
  for (const [index, name] of names.entries()) {
    const alias = Paths.collapseDots(folder, names.slice(index))
    const resolved = yield* realChildPath(folder, name)
    if (resolved === undefined) return [...aliases, alias]
    if (resolved !== childPath(folder, name) || isAmbiguous?.(name)) aliases.push(alias)
    folder = resolved
  }
  return [...aliases, { base: folder, names: [] }]
})

/** Flips the case of the first ASCII letter in `name`. */
const flipCase = (name: string) =>
  name.replace(/[a-z]/i, (letter) => (/[A-Z]/.test(letter) ? letter.toLowerCase() : letter.toUpperCase()))

/**
 * Probes case sensitivity by flipping the case of one name, in `folder` or up to `depth` levels below it. Returns
 * whether case is ignored, or `undefined` if no name with a letter was found.
 */
const probeCase = Effect.fnUntraced(function* (
  folder: string,
  depth: number
): Effect.fn.Return<boolean | undefined, never, FileSystem> {
  const listing = callFs(folder, (fs) => fs.readDirectory(folder))
  const names = yield* Effect.orElseSucceed(listing, (): Array<string> => [])
  for (const name of names) {
    if (flipCase(name) === name) continue
    // If the flipped name is found although it is not listed, the disk ignores case.
    if (yield* exists(Paths.join(folder, flipCase(name)))) return !names.includes(flipCase(name))
    // The flipped name is missing. That proves case sensitivity only if the original name still exists.
    if (yield* exists(Paths.join(folder, name))) return false
  }
  if (depth === 0) return undefined
  // Try only a few entries as subfolders, to bound the number of calls.
  for (const name of names.slice(0, 3)) {
    const found = yield* probeCase(Paths.join(folder, name), depth - 1)
    if (found !== undefined) return found
  }
  return undefined
})

/**
 * Whether the disk ignores letter case in `folder`. Finding out requires an existing name with an ASCII letter. This
 * function looks for one in `folder`, then a few levels below it, then in its ancestors. If it finds none, it assumes
 * that only Windows ignores case.
 */
export const ignoresCase: (folder: string) => Effect.Effect<boolean, never, FileSystem> = Effect.fnUntraced(
  function* (folder) {
    for (const path of Paths.ancestors(folder)) {
      const depth = path === folder ? 3 : 0
      const found = yield* probeCase(path, depth)
      if (found !== undefined) return found
    }
    return Paths.isWindows
  }
)
