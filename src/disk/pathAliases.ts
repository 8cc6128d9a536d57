/**
 * Finds the different paths that lead to the same file: through links, in another letter case, or with accents in
 * another Unicode form. If part of a path cannot be looked up on the disk, that part is kept as it was typed.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Paths from "./paths.ts"
import { realPathOf } from "./platformError.ts"

export const workingDirectory: Effect.Effect<string, never, FileSystem> = Effect.orElseSucceed(
  realPathOf("."),
  () => "/"
)

/**
 * Resolves `path` one name at a time, starting in the folder `base`, which must be a real path. It stops at the first
 * name that does not exist.
 *
 * Returns several spellings of `path`, each split into a resolved folder and the remaining names. A spelling is
 * recorded before each link, and before each name for which `isAmbiguous` returns true. The last spelling is the most
 * fully resolved. If `/a/link` points to `/b`, then `/a/link/x` returns `/a` + `link/x`, and then `/b/x`.
 */
export const resolveInSteps: (
  base: string,
  path: string,
  isAmbiguous?: (name: string) => boolean
) => Effect.Effect<ReadonlyArray<Paths.SplitPath>, never, FileSystem> = Effect.fnUntraced(
  function* (base, path, isAmbiguous) {
    const head = Paths.anchorOf(path)
    const names = Paths.namesOf(path).filter((name) => name !== ".")
    const spellings: Array<Paths.SplitPath> = []
    let from = head === "" ? base : yield* Effect.orElseSucceed(realPathOf(head), () => head)
    for (const [at, name] of names.entries()) {
      const spelling = Paths.collapseDots(from, names.slice(at))
      const forms = new Set([name, name.normalize("NFC"), name.normalize("NFD")])
      const attempts = Array.from(forms, (form) =>
        realPathOf(Paths.joinSplit(Paths.collapseDots(from, [form])))
      )
      const next = yield* Effect.orElseSucceed(Effect.firstSuccessOf(attempts), () => undefined)
      if (next === undefined) return [...spellings, spelling]
      if (next !== Paths.joinSplit(Paths.collapseDots(from, [name])) || isAmbiguous?.(name))
        spellings.push(spelling)
      from = next
    }
    return [...spellings, Paths.collapseDots(from, [])]
  }
)

const flipCase = (name: string) =>
  name.replace(/[a-z]/i, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()))

/**
 * Probes case sensitivity by flipping the case of one name, in `folder` or up to `depth` levels below it. Returns
 * whether case is ignored, or `undefined` if no name with a letter was found.
 */
const probeCase = Effect.fnUntraced(function* (
  folder: string,
  depth: number
): Effect.fn.Return<boolean | undefined, never, FileSystem> {
  const fs = yield* FileSystem
  const exists = (name: string) => Effect.isSuccess(fs.lstat(Paths.join(folder, name)))
  const names = yield* Effect.orElseSucceed(fs.readDirectory(folder), (): Array<string> => [])
  for (const name of names) {
    if (flipCase(name) === name) continue
    if (yield* exists(flipCase(name))) return !names.includes(flipCase(name))
    // The flipped name is missing. That proves case sensitivity only if the original name still exists.
    if (yield* exists(name)) return false
  }
  for (const name of depth > 0 ? names.slice(0, 3) : []) {
    const found = yield* probeCase(Paths.join(folder, name), depth - 1)
    if (found !== undefined) return found
  }
  return undefined
})

/** Whether the disk ignores letter case in `folder`. If no name in it has a letter, its ancestors are probed. */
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
