/** Asks the disk which spellings of a path lead to one place. What it cannot answer is taken as it was typed. */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Paths from "./paths.ts"
import { pathOf, route, type Route } from "./paths.ts"
import { realPath } from "./realPath.ts"
import { isAscii } from "./utf8.ts"

export { pathOf, route } from "./paths.ts"

const real = (path: string) => FileSystem.use((fs) => realPath(fs, path))

export const workingDirectory: Effect.Effect<string, never, FileSystem> = Effect.orElseSucceed(
  real("."),
  () => "/"
)

/**
 * Follows `path` from the real folder `base`, as far as it exists. Gives a route from before each link and each
 * name that `isOpen` to another meaning, and last the one that got furthest.
 */
export const routes: (
  base: string,
  path: string,
  isOpen?: (name: string) => boolean
) => Effect.Effect<ReadonlyArray<Route>, never, FileSystem> = Effect.fnUntraced(
  function* (base, path, isOpen) {
    const head = Paths.headOf(path)
    const names = Paths.namesOf(path).filter((name) => name !== ".")
    const found: Array<Route> = []
    let from = head === "" ? base : yield* Effect.orElseSucceed(real(head), () => head)
    for (const [at, name] of names.entries()) {
      const here = route(from, names.slice(at))
      const forms = new Set([name, name.normalize("NFC"), name.normalize("NFD")])
      const next = yield* Effect.orElseSucceed(
        Effect.firstSuccessOf(Array.from(forms, (form) => real(pathOf(route(from, [form]))))),
        () => undefined
      )
      if (next === undefined) return [...found, here]
      if (next !== pathOf(route(from, [name])) || isOpen?.(name)) found.push(here)
      from = next
    }
    return [...found, route(from, [])]
  }
)

const otherCase = (name: string) =>
  name.replace(/[a-z]/i, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()))

/** What the first name with a letter says: in `folder`, or else up to `depth` levels below it. */
const witness = Effect.fnUntraced(function* (
  folder: string,
  depth: number
): Effect.fn.Return<boolean | undefined, never, FileSystem> {
  const fs = yield* FileSystem
  const exists = (name: string) => Effect.isSuccess(fs.lstat(Paths.join(folder, name)))
  const names = yield* Effect.orElseSucceed(fs.readDirectory(folder), (): Array<string> => [])
  for (const name of names) {
    if (otherCase(name) === name) continue
    if (yield* exists(otherCase(name))) return !names.includes(otherCase(name))
    // Unless it has just been taken away.
    if (yield* exists(name)) return false
  }
  for (const name of depth > 0 ? names.slice(0, 3) : []) {
    const found = yield* witness(Paths.join(folder, name), depth - 1)
    if (found !== undefined) return found
  }
  return undefined
})

/** Whether names in `folder` are found in any letter case. If nothing in it can tell, the folders above are asked. */
export const ignoresCase: (folder: string) => Effect.Effect<boolean, never, FileSystem> = Effect.fnUntraced(
  function* (folder) {
    for (const path of Paths.ancestors(folder)) {
      const found = yield* witness(path, path === folder ? 3 : 0)
      if (found !== undefined) return found
    }
    return Paths.isWindows
  }
)

/** Gives one text for the spellings of a name that a person, or a disk that is `caseless`, does not tell apart. */
export const folding =
  (caseless: boolean) =>
  (text: string): string =>
    !isAscii(text)
      ? (caseless ? text.toLowerCase().replaceAll("ς", "σ") : text).normalize("NFC")
      : caseless
        ? text.toLowerCase()
        : text
