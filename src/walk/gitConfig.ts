/**
 * Loads the settings of a git repository that gitignore.ts needs. `load`, at the end of this file, is the entry point.
 *
 * It reads what git reads, in git's order, and a later value replaces an earlier one: the system's file, the user's,
 * the repository's, the worktree's, and then environment variables. `git help config` describes them all.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Glob from "effect/Glob"
import { envVariable, homeFolder } from "../disk/environment.ts"
import { Unreadable } from "../disk/FileError.ts"
import * as Paths from "../disk/paths.ts"
import { realPath } from "../disk/realPath.ts"
import { canonicalName, type ConfigEntry, isTrue, parse } from "./gitSyntax.ts"

/** Where a repository is, and how to read its files. */
export interface Repository<E, R> {
  /** The top folder of the working tree. */
  readonly top: string
  /** This worktree's git folder, which is usually `.git` in `top`. */
  readonly gitDir: string
  /** The git folder that all worktrees share. */
  readonly commonDir: string
  readonly fs: FileSystem
  /** Reads a file's text, which is empty if the file does not exist. */
  readonly readText: (path: string) => Effect.Effect<string, E, R>
  readonly onError: (error: Unreadable) => Effect.Effect<void, E, R>
}

/** The settings that affect which files are ignored. */
export interface GitConfig {
  readonly excludesFile: string | undefined
  readonly ignoreCase: boolean
  /** Whether to convert names to Unicode's composed form (NFC), as git does on macOS. */
  readonly precomposeUnicode: boolean
  /** The length in bytes of a hash in git's index. */
  readonly hashLength: number
}

/** Everything that is needed to read a configuration file and the files that it includes. */
interface Loader<E, R> extends Repository<E, R> {
  readonly home: string
  /** The URLs of the repository's remotes, for conditions such as `[includeIf "hasconfig:remote.*.url:PATTERN"]`. */
  readonly remoteUrls: ReadonlyArray<string>
  /** The invalid files that `onError` has been told of, so that each is reported only once. */
  readonly reportedFiles: Set<string>
}

/** Git's own limit, which stops a cycle of includes. */
const MAX_INCLUDE_DEPTH = 10

/**
 * Returns the home folder that git uses. If `HOME` is unset, Git for Windows uses the folder that `HOMEDRIVE` and
 * `HOMEPATH` name. If that folder does not exist, it uses `USERPROFILE`.
 */
const homeOfGit = Effect.fnUntraced(function* (fs: FileSystem) {
  if (!Paths.isWindows || (yield* envVariable("HOME"))) return yield* homeFolder
  const folder = (yield* envVariable("HOMEDRIVE")) + (yield* envVariable("HOMEPATH"))
  return Paths.isAbsolute(folder) && (yield* Effect.isSuccess(fs.stat(folder))) ? folder : yield* homeFolder
})

/** The path of the system's configuration file, or `""` if that file is turned off. */
const systemFile = Effect.gen(function* () {
  if (isTrue(yield* envVariable("GIT_CONFIG_NOSYSTEM"))) return ""
  const defaultPath = Paths.isWindows
    ? `${yield* envVariable("ProgramFiles")}\\Git\\etc\\gitconfig`
    : "/etc/gitconfig"
  return (yield* envVariable("GIT_CONFIG_SYSTEM")) || defaultPath
})

/** The settings in `GIT_CONFIG_KEY_0` and `GIT_CONFIG_VALUE_0`, `GIT_CONFIG_KEY_1` and so on. */
const settingsInEnvironment = Effect.gen(function* () {
  const settings: Array<ConfigEntry> = []
  const count = Number(yield* envVariable("GIT_CONFIG_COUNT"))
  for (let index = 0; index < count; index++) {
    const name = yield* envVariable(`GIT_CONFIG_KEY_${index}`)
    if (name === "") break
    settings.push([canonicalName(name), yield* envVariable(`GIT_CONFIG_VALUE_${index}`)])
  }
  return settings
})

/** Replaces the `~` in `~` or `~/a` with `home`. */
const expandTilde = (path: string, home: string) => path.replace(/^~(?=\/|$)/, () => home)

const realPathOrSame = (fs: FileSystem, path: string) =>
  Effect.match(realPath(fs, path), { onSuccess: Paths.withSlashes, onFailure: () => path })

/** Matches as git does: braces are literal, and `a/` or `a/**` matches every path below `a`, but not `a` itself. */
const matches = (pattern: string, text: string) => {
  // `padStart` puts a backslash before a brace, and leaves an existing escape such as `\{` unchanged.
  const escaped = pattern.replace(/\\.|[{}]/gs, (found) => found.padStart(2, "\\"))
  const glob = escaped.replace(/\/(\*\*)?$/, "/**/*")
  // `Glob`'s `**` does not match the leading slash of an absolute path, so put a dummy folder before both sides.
  return Glob.match(Glob.make(`_/${glob}`, { dot: true }), `_/${text}`)
}

/** Evaluates the condition of a section such as `[includeIf "gitdir:~/work/"]` in the configuration file `file`. */
const conditionHolds = Effect.fnUntraced(function* <E, R>(
  loader: Loader<E, R>,
  condition: string,
  file: string
) {
  const { fs, gitDir, home, readText, remoteUrls } = loader
  // A condition is `kind:pattern`. The kind `hasconfig:remote.*.url` itself contains a colon.
  const [, kind, pattern = ""] = /^(hasconfig:remote\.\*\.url|[^:]*):(.*)/s.exec(condition) ?? []
  if (kind === "hasconfig:remote.*.url") return remoteUrls.some((url) => matches(pattern, url))
  if (kind === "onbranch") {
    // On the branch `main`, the file HEAD contains `ref: refs/heads/main`.
    const branch = /^ref:\s*refs\/heads\/(.+)/.exec(yield* readText(Paths.join(gitDir, "HEAD")))?.[1]
    return branch !== undefined && matches(pattern, branch)
  }
  if (kind !== "gitdir" && kind !== "gitdir/i") return false
  // `./` stands for the folder of `file`, and `~` for the home folder. Any other relative pattern matches at any depth.
  const expanded = pattern.startsWith("./")
    ? Glob.escape(Paths.parentOf(yield* realPathOrSame(fs, file))) + pattern.slice(1)
    : expandTilde(pattern, Glob.escape(yield* realPathOrSame(fs, home)))
  const glob = Paths.isRelative(expanded) ? `**/${expanded}` : expanded
  const normalizeCase = (text: string) => (kind === "gitdir/i" ? text.toLowerCase() : text)
  const gitDirPaths = [yield* realPathOrSame(fs, gitDir), Paths.withSlashes(gitDir)]
  return gitDirPaths.some((path) => matches(normalizeCase(glob), normalizeCase(path)))
})

/** Returns the `settings` of `file`, with the settings of each included file inserted after its `include`. */
const expandIncludes = Effect.fnUntraced(function* <E, R>(
  loader: Loader<E, R>,
  settings: ReadonlyArray<ConfigEntry>,
  file: string,
  depth: number
): Effect.fn.Return<ReadonlyArray<ConfigEntry>, E, R> {
  const expanded: Array<ConfigEntry> = []
  for (const [name, value] of settings) {
    expanded.push([name, value])
    // An include is named `include.path` or `includeif.CONDITION.path`.
    const [isInclude, condition] = /^include(?:if\.(.*))?\.path$/s.exec(name) ?? []
    if (isInclude && (condition === undefined || (yield* conditionHolds(loader, condition, file)))) {
      const includedFile = Paths.resolve(Paths.parentOf(file), expandTilde(value, loader.home))
      expanded.push(...(yield* readSettings(loader, includedFile, depth + 1)))
    }
  }
  return expanded
})

/**
 * Reads a file and its includes. `depth` is the number of includes that led to the file. An invalid file is reported to
 * `onError`, and its settings apply up to the bad line.
 */
const readSettings = Effect.fnUntraced(function* <E, R>(loader: Loader<E, R>, path: string, depth = 0) {
  const { badLine, settings } = parse(yield* loader.readText(path))
  const isTooDeep = depth > MAX_INCLUDE_DEPTH
  if ((badLine || isTooDeep) && !loader.reportedFiles.has(path)) {
    loader.reportedFiles.add(path)
    const reason = badLine ? `line ${badLine} is not git configuration` : "git's includes form a cycle"
    yield* loader.onError(new Unreadable({ path, reason }))
  }
  return isTooDeep ? settings : yield* expandIncludes(loader, settings, path, depth)
})

/** Reads `sharedFiles`, which apply to every worktree, then this worktree's own file, and then the environment. */
const readAllSettings = Effect.fnUntraced(function* <E, R>(loader: Loader<E, R>, sharedFiles: Array<string>) {
  const shared = (yield* Effect.forEach(sharedFiles, (path) => readSettings(loader, path))).flat()
  const hasOwnFile = isTrue(new Map(shared).get("extensions.worktreeconfig"))
  const own = hasOwnFile ? yield* readSettings(loader, Paths.join(loader.gitDir, "config.worktree")) : []
  // Settings from the environment are in no file, so `gitDir` stands in for the `file` argument.
  const fromEnvironment = yield* expandIncludes(loader, yield* settingsInEnvironment, loader.gitDir, 0)
  return [...shared, ...own, ...fromEnvironment]
})

/** Reads all of a repository's configuration, and returns the last value of each setting in `GitConfig`. */
export const load = <E, R>(repository: Repository<E, R>): Effect.Effect<GitConfig, E, R> =>
  Effect.gen(function* () {
    const { commonDir, fs, top } = repository
    // An unset environment variable is read as "". A path that depends on one is then "" too, and is skipped.
    const home = yield* homeOfGit(fs)
    const configHome = (yield* envVariable("XDG_CONFIG_HOME")) || (home && Paths.join(home, ".config"))
    const globalFile = yield* envVariable("GIT_CONFIG_GLOBAL")
    const userFiles = globalFile
      ? [globalFile]
      : [configHome && Paths.join(configHome, "git/config"), home && Paths.join(home, ".gitconfig")]
    const paths = [yield* systemFile, ...userFiles].filter((path) => path !== "")
    const sharedFiles = [...paths.map((path) => Paths.resolve(top, path)), Paths.join(commonDir, "config")]

    // A `hasconfig:` condition can depend on remotes that are defined after it. So the first pass collects their
    // URLs, and a second pass runs if there is such a condition.
    const loader = { ...repository, home, remoteUrls: [], reportedFiles: new Set<string>() }
    let settings = yield* readAllSettings(loader, sharedFiles)
    if (settings.some(([name]) => name.startsWith("includeif.hasconfig:"))) {
      const remoteUrls = settings.flatMap(([name, url]) => (/^remote\..*\.url$/s.test(name) ? [url] : []))
      settings = yield* readAllSettings({ ...loader, remoteUrls }, sharedFiles)
    }

    const lastValues = new Map(settings)
    const excludes =
      lastValues.get("core.excludesfile") ?? (configHome && Paths.join(configHome, "git/ignore"))
    return {
      excludesFile: excludes ? Paths.resolve(top, expandTilde(excludes, home)) : undefined,
      ignoreCase: isTrue(lastValues.get("core.ignorecase")),
      precomposeUnicode: isTrue(lastValues.get("core.precomposeunicode")),
      hashLength: lastValues.get("extensions.objectformat") === "sha256" ? 32 : 20
    }
  })
