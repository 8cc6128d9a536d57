/** Decides which entries git would ignore. It reads git's files through `FileSystem`, and does not run git. */
import * as Effect from "effect/Effect"
import type { DirectoryEntry, FileSystem } from "effect/FileSystem"
import { identity } from "effect/Function"
import * as IgnoreFile from "effect/IgnoreFile"
import * as PathFilter from "effect/PathFilter"
import type { PlatformError } from "effect/PlatformError"
import { Unreadable, type WalkError } from "../disk/FileError.ts"
import * as Names from "../disk/names.ts"
import * as Paths from "../disk/paths.ts"
import { toWalkError } from "../disk/platformError.ts"
import { realPath } from "../disk/realPath.ts"
import * as GitConfig from "./gitConfig.ts"
import { trackedPaths } from "./gitIndex.ts"

/** The ignore rules that apply in one directory. */
export interface Rules {
  /** The directory's path from the top of its repository: empty, or ending in a slash. */
  readonly prefix: string
  readonly filter: PathFilter.PathFilter
  readonly tracked: ReadonlySet<string>
  /** Normalises case and accents as the repository is configured to. The other fields are already normalised. */
  readonly normalize: (text: string) => string
}

export interface Reader<E, R> {
  /** Returns the rules that `root` inherits from the folders above it. Outside a repository there are none. */
  readonly above: (root: string) => Effect.Effect<Rules, E, R>
  /** Adds a directory's own rules to the inherited ones. A nested repository inherits nothing. */
  readonly within: (
    rules: Rules,
    directory: string,
    entries: ReadonlyArray<DirectoryEntry>
  ) => Effect.Effect<Rules, E, R>
}

/** The rules that the subdirectory `name` inherits. */
export const below = (rules: Rules, name: string): Rules => ({
  ...rules,
  prefix: `${rules.prefix}${rules.normalize(name)}/`
})

export const ignores = ({ filter, normalize, prefix, tracked }: Rules, entry: DirectoryEntry): boolean => {
  const name = normalize(entry.name)
  return (
    name === ".git" ||
    (!tracked.has(prefix + name) &&
      PathFilter.excludes(filter, prefix + name, { directory: entry.type === "Directory" }))
  )
}

const noRules: Rules = { prefix: "", filter: PathFilter.empty, tracked: new Set(), normalize: identity }

/** Returns a function that normalises text as git does. `core.ignoreCase` affects only ASCII letters. */
const normalizerFor =
  ({ ignoreCase, precomposeUnicode }: GitConfig.GitConfig) =>
  (text: string) => {
    const composed = precomposeUnicode ? text.normalize("NFC") : text
    return ignoreCase ? composed.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : composed
  }

export const reader = <E, R>(
  fs: FileSystem,
  onError: (error: WalkError) => Effect.Effect<void, E, R>
): Reader<E, R> => {
  const orAbsent = <A>(path: string, effect: Effect.Effect<A, PlatformError>) =>
    Effect.catch(effect, (error) =>
      error.reason._tag === "NotFound" || error.reason._tag === "BadResource"
        ? Effect.undefined
        : Effect.as(onError(toWalkError(path, error)), undefined)
    )

  // Reads `path` only if it is a regular file, because opening a named pipe would block the walk.
  const bytes = (path: string, stat = fs.stat) =>
    orAbsent(
      path,
      Effect.flatMap(stat(path), ({ type }) => (type === "File" ? fs.readFile(path) : Effect.undefined))
    )

  const text = (path: string, stat = fs.stat) =>
    Effect.map(bytes(path, stat), (content) => (content ? Names.fromBytes(content) : ""))

  const repository = Effect.fnUntraced(function* (top: string) {
    // In a worktree or a submodule, `.git` is a file that points to the git folder.
    const pointer = /^gitdir: (.+)/.exec(yield* text(Paths.join(top, ".git")))?.[1]
    const gitDir = Paths.resolve(top, pointer ?? ".git")
    const commonDirPointer = (yield* text(Paths.join(gitDir, "commondir"))).trim()
    const commonDir = commonDirPointer ? Paths.resolve(gitDir, commonDirPointer) : gitDir
    const config = yield* GitConfig.load({ fs, text, onError }, { top, gitDir, commonDir })
    const normalize = normalizerFor(config)
    const filter = PathFilter.concat(
      IgnoreFile.gitignore(normalize(config.excludesFile ? yield* text(config.excludesFile) : "")),
      IgnoreFile.gitignore(normalize(yield* text(Paths.join(commonDir, "info/exclude"))))
    )
    const path = Paths.join(gitDir, "index")
    const index = yield* bytes(path)
    const tracked = index ? trackedPaths(index, config.hashLength, normalize) : noRules.tracked
    if (!tracked) yield* onError(new Unreadable({ path, reason: "not a git index" }))
    return { prefix: "", filter, tracked: tracked ?? noRules.tracked, normalize }
  })

  const withIgnoreFile = (rules: Rules, directory: string) =>
    Effect.map(text(Paths.join(directory, ".gitignore"), fs.lstat), (source): Rules => {
      const ownFilter = IgnoreFile.gitignore(rules.normalize(source), { scope: rules.prefix.slice(0, -1) })
      return { ...rules, filter: PathFilter.concat(rules.filter, ownFilter) }
    })

  return {
    above: Effect.fnUntraced(function* (root) {
      const real = yield* orAbsent(root, realPath(fs, root))
      const folders = real === undefined ? [] : Paths.ancestors(real)
      for (const [height, folder] of folders.entries()) {
        if (yield* Effect.isFailure(fs.lstat(Paths.join(folder, ".git")))) continue
        // If the root is itself the top of the repository, `within` loads its rules.
        let rules: Rules = height > 0 ? yield* repository(folder) : noRules
        for (const step of folders.slice(0, height).toReversed()) {
          rules = below(yield* withIgnoreFile(rules, Paths.parentOf(step)), Paths.baseName(step))
        }
        return rules
      }
      return noRules
    }),

    within: Effect.fnUntraced(function* (outer, directory, entries) {
      const rules = entries.some(({ name }) => name === ".git") ? yield* repository(directory) : outer
      // Look for the name in any letter case. A file such as `.GitIgnore` is then opened as `.gitignore`, which
      // succeeds only if the disk ignores case.
      const hasRules = entries.some(({ name }) => /^\.gitignore$/i.test(name))
      return hasRules ? yield* withIgnoreFile(rules, directory) : rules
    })
  }
}
