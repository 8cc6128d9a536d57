/**
 * Decides which entries git would ignore. It reads git's files through `FileSystem`, and does not run git.
 *
 * A walk starts with the rules of `rulesForRoot`. In each directory it calls `addOwnRules`, tests the entries with
 * `ignores`, and passes the rules down with `rulesForSubdirectory`.
 */
import * as Effect from "effect/Effect"
import type { DirectoryEntry, FileSystem } from "effect/FileSystem"
import { identity } from "effect/Function"
import * as IgnoreFile from "effect/IgnoreFile"
import * as Option from "effect/Option"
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
  /** The paths in git's index, and their parent directories. Git never ignores them. */
  readonly tracked: ReadonlySet<string>
  /**
   * Normalises case and accents as the repository is configured to. The paths and patterns in the other fields have
   * been through it.
   */
  readonly normalize: (text: string) => string
}

/** How to read git's files. If a file cannot be read and `onError` succeeds, the walk continues without that file. */
interface Io<E, R> {
  readonly fs: FileSystem
  readonly onError: (error: WalkError) => Effect.Effect<void, E, R>
}

/** The rules that the subdirectory `name` inherits. */
export const rulesForSubdirectory = (rules: Rules, name: string): Rules => ({
  ...rules,
  prefix: `${rules.prefix}${rules.normalize(name)}/`
})

/** Whether git ignores `entry`, which is in the directory that the rules belong to. `.git` is always ignored. */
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

/** Turns a failure of `call` into `undefined`. Unless the file simply does not exist, `onError` is called first. */
const orUndefined = <A, E, R>({ onError }: Io<E, R>, path: string, call: Effect.Effect<A, PlatformError>) =>
  Effect.catch(call, (error) => {
    // `BadResource` includes ENOTDIR, as for `a/b` where `a` is a file.
    const isMissing = error.reason._tag === "NotFound" || error.reason._tag === "BadResource"
    return isMissing ? Effect.undefined : Effect.as(onError(toWalkError(path, error)), undefined)
  })

/**
 * Returns the content of `path`, or `undefined` if it is not a regular file: opening a named pipe would block the walk.
 * A link is followed. To avoid that, pass `fs.lstat` as the third argument.
 */
const readBytes = <E, R>(io: Io<E, R>, path: string, stat = io.fs.stat) =>
  orUndefined(
    io,
    path,
    Effect.flatMap(stat(path), ({ type }) => (type === "File" ? io.fs.readFile(path) : Effect.undefined))
  )

/** Like `readBytes`, but returns text, which is empty if there is no such file. */
const readText = <E, R>(io: Io<E, R>, path: string, stat = io.fs.stat) =>
  Effect.map(readBytes(io, path, stat), (content) => (content ? Names.fromBytes(content) : ""))

/**
 * Loads the rules that a repository has apart from its `.gitignore` files: `core.excludesFile`, `info/exclude` and the
 * tracked paths. `top` is the folder that contains `.git`.
 */
const loadRepositoryRules = Effect.fnUntraced(function* <E, R>(io: Io<E, R>, top: string) {
  // In a worktree or a submodule, `.git` is a file that points to the git folder: `gitdir: ../main/.git/worktrees/a`.
  const gitDirPointer = /^gitdir: (.+)/.exec(yield* readText(io, Paths.join(top, ".git")))?.[1]
  const gitDir = Paths.resolve(top, gitDirPointer ?? ".git")
  // A worktree's git folder in turn points to the git folder that all worktrees share.
  const commonDirPointer = (yield* readText(io, Paths.join(gitDir, "commondir"))).trim()
  const commonDir = commonDirPointer ? Paths.resolve(gitDir, commonDirPointer) : gitDir

  const repository = { ...io, top, gitDir, commonDir, readText: (path: string) => readText(io, path) }
  const config = yield* GitConfig.load(repository)
  const normalize = normalizerFor(config)
  const filter = PathFilter.concat(
    IgnoreFile.gitignore(normalize(config.excludesFile ? yield* readText(io, config.excludesFile) : "")),
    IgnoreFile.gitignore(normalize(yield* readText(io, Paths.join(commonDir, "info/exclude"))))
  )

  const indexPath = Paths.join(gitDir, "index")
  const index = yield* readBytes(io, indexPath)
  const tracked = index ? trackedPaths(index, config.hashLength, normalize) : noRules.tracked
  // `tracked` is `undefined` if the index cannot be parsed.
  if (!tracked) yield* io.onError(new Unreadable({ path: indexPath, reason: "not a git index" }))
  return { prefix: "", filter, tracked: tracked ?? noRules.tracked, normalize }
})

/** Adds the `.gitignore` of `directory` to `rules`. Like git, it does not follow a `.gitignore` that is a link. */
const addIgnoreFile = <E, R>(io: Io<E, R>, rules: Rules, directory: string) =>
  Effect.map(readText(io, Paths.join(directory, ".gitignore"), io.fs.lstat), (source): Rules => {
    const ownFilter = IgnoreFile.gitignore(rules.normalize(source), { scope: rules.prefix.slice(0, -1) })
    return { ...rules, filter: PathFilter.concat(rules.filter, ownFilter) }
  })

/**
 * Returns the rules that `root` inherits from the folders above it. For `repo/a/b` they are the repository's rules,
 * `repo/.gitignore` and `repo/a/.gitignore`. Outside a repository there are none.
 */
export const rulesForRoot: <E, R>(io: Io<E, R>, root: string) => Effect.Effect<Rules, E, R> =
  Effect.fnUntraced(function* (io, root) {
    const realRoot = yield* orUndefined(io, root, realPath(io.fs, root))
    const rootAndAncestors = realRoot === undefined ? [] : Paths.ancestors(realRoot)
    const hasDotGit = (folder: string) => Effect.isSuccess(io.fs.lstat(Paths.join(folder, ".git")))
    const top = Option.getOrUndefined(yield* Effect.findFirst(rootAndAncestors, hasDotGit))
    // If the root is itself the top of the repository, `addOwnRules` loads the repository's rules.
    if (top === undefined || top === realRoot) return noRules
    let rules: Rules = yield* loadRepositoryRules(io, top)
    // Go back down to the root, one folder at a time.
    for (const folder of rootAndAncestors.slice(0, rootAndAncestors.indexOf(top)).toReversed()) {
      const parentRules = yield* addIgnoreFile(io, rules, Paths.parentOf(folder))
      rules = rulesForSubdirectory(parentRules, Paths.baseName(folder))
    }
    return rules
  })

/** Adds a directory's own rules to the inherited ones. A directory that contains `.git` inherits nothing. */
export const addOwnRules: <E, R>(
  io: Io<E, R>,
  inherited: Rules,
  directory: string,
  entries: ReadonlyArray<DirectoryEntry>
) => Effect.Effect<Rules, E, R> = Effect.fnUntraced(function* (io, inherited, directory, entries) {
  const isRepository = entries.some(({ name }) => name === ".git")
  const rules = isRepository ? yield* loadRepositoryRules(io, directory) : inherited
  // Look for the name in any letter case. A file such as `.GitIgnore` is then opened as `.gitignore`, which succeeds
  // only if the disk ignores case.
  const hasIgnoreFile = entries.some(({ name }) => /^\.gitignore$/i.test(name))
  return hasIgnoreFile ? yield* addIgnoreFile(io, rules, directory) : rules
})
