/** Loads a repository's configuration from the files and variables that git reads, in git's order. */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Glob from "effect/Glob"
import { envVariable, homeFolder } from "../disk/environment.ts"
import { Unreadable } from "../disk/FileError.ts"
import * as Paths from "../disk/paths.ts"
import { realPath } from "../disk/realPath.ts"
import { canonical, type ConfigEntry, isTrue, parse } from "./gitSyntax.ts"

export interface Repository {
  /** The top folder of the working tree. */
  readonly top: string
  /** This worktree's git folder. */
  readonly gitDir: string
  /** The git folder that all worktrees share. */
  readonly commonDir: string
}

export interface FileAccess<E, R> {
  readonly fs: FileSystem
  /** Reads a file's text, which is empty if the file does not exist. */
  readonly text: (path: string) => Effect.Effect<string, E, R>
  readonly onError: (error: Unreadable) => Effect.Effect<void, E, R>
}

/** The settings that affect which files are ignored. */
export interface GitConfig {
  readonly excludesFile: string | undefined
  readonly ignoreCase: boolean
  readonly precomposeUnicode: boolean
  readonly hashLength: number
}

/** Git's own limit, which stops a cycle of includes. */
const MAX_INCLUDE_DEPTH = 10

/**
 * Returns the home folder that git uses. If `HOME` is unset, Git for Windows uses the folder that `HOMEDRIVE` and
 * `HOMEPATH` name. If that folder does not exist, it uses `USERPROFILE`.
 */
const homeOfGit = Effect.fnUntraced(function* (fs: FileSystem) {
  if (!Paths.isWindows || (yield* envVariable("HOME"))) return yield* homeFolder
  const drive = (yield* envVariable("HOMEDRIVE")) + (yield* envVariable("HOMEPATH"))
  return Paths.isAbsolute(drive) && (yield* Effect.isSuccess(fs.stat(drive))) ? drive : yield* homeFolder
})

const systemFile = Effect.gen(function* () {
  if (isTrue(yield* envVariable("GIT_CONFIG_NOSYSTEM"))) return ""
  const defaultPath = Paths.isWindows
    ? `${yield* envVariable("ProgramFiles")}\\Git\\etc\\gitconfig`
    : "/etc/gitconfig"
  return (yield* envVariable("GIT_CONFIG_SYSTEM")) || defaultPath
})

const fromVariables = Effect.gen(function* () {
  const settings: Array<ConfigEntry> = []
  const count = Number(yield* envVariable("GIT_CONFIG_COUNT"))
  for (let at = 0; at < count; at++) {
    const name = yield* envVariable(`GIT_CONFIG_KEY_${at}`)
    if (name === "") break
    settings.push([canonical(name), yield* envVariable(`GIT_CONFIG_VALUE_${at}`)])
  }
  return settings
})

/** Matches as git does: braces are literal, and a trailing `/` or `/**` requires something below the folder. */
const matches = (pattern: string, text: string) => {
  const glob = pattern.replace(/\\.|[{}]/gs, (it) => it.padStart(2, "\\")).replace(/\/(\*\*)?$/, "/**/*")
  // The dummy folder `_` lets a leading `**` match the start of an absolute path.
  return Glob.match(Glob.make(`_/${glob}`, { dot: true }), `_/${text}`)
}

export const load: <E, R>(files: FileAccess<E, R>, repository: Repository) => Effect.Effect<GitConfig, E, R> =
  Effect.fnUntraced(function* <E, R>(
    { fs, onError, text }: FileAccess<E, R>,
    { commonDir, gitDir, top }: Repository
  ) {
    const userHome = yield* homeOfGit(fs)
    const xdg = (yield* envVariable("XDG_CONFIG_HOME")) || (userHome && Paths.join(userHome, ".config"))
    const expand = (path: string, to = userHome) => path.replace(/^~(?=\/|$)/, () => to)
    const real = (path: string) =>
      Effect.match(realPath(fs, path), { onSuccess: Paths.withSlashes, onFailure: () => path })

    // A `hasconfig:` condition can depend on remotes that are defined after it. So the first pass collects their
    // URLs, and a second pass runs if there is such a condition.
    let urls: ReadonlyArray<string> = []

    const conditionHolds = Effect.fnUntraced(function* (condition: string, file: string) {
      const [, kind, pattern = ""] = /^(hasconfig:remote\.\*\.url|[^:]*):(.*)/s.exec(condition) ?? []
      if (kind === "hasconfig:remote.*.url") return urls.some((url) => matches(pattern, url))
      if (kind === "onbranch") {
        const branch = /^ref:\s*refs\/heads\/(.+)/.exec(yield* text(Paths.join(gitDir, "HEAD")))?.[1]
        return branch !== undefined && matches(pattern, branch)
      }
      if (kind !== "gitdir" && kind !== "gitdir/i") return false
      const expandedPattern = pattern.startsWith("./")
        ? Glob.escape(Paths.parentOf(yield* real(file))) + pattern.slice(1)
        : expand(pattern, Glob.escape(yield* real(userHome)))
      const normalize = (it: string) => (kind === "gitdir" ? it : it.toLowerCase())
      return [yield* real(gitDir), Paths.withSlashes(gitDir)].some((folder) =>
        matches(
          normalize(Paths.isRelative(expandedPattern) ? `**/${expandedPattern}` : expandedPattern),
          normalize(folder)
        )
      )
    })

    const withIncludes = Effect.fnUntraced(function* (
      settings: ReadonlyArray<ConfigEntry>,
      file: string,
      depth: number
    ): Effect.fn.Return<ReadonlyArray<ConfigEntry>, E, R> {
      const all: Array<ConfigEntry> = []
      for (const [name, value] of settings) {
        all.push([name, value])
        const [isInclude, condition] = /^include(?:if\.(.*))?\.path$/s.exec(name) ?? []
        if (isInclude && (condition === undefined || (yield* conditionHolds(condition, file)))) {
          all.push(...(yield* read(Paths.resolve(Paths.parentOf(file), expand(value)), depth + 1)))
        }
      }
      return all
    })

    // An invalid file is reported once, and its settings apply up to the bad line.
    const reported = new Set<string>()
    const read = Effect.fnUntraced(function* (path: string, depth = 0) {
      const { badLine, settings } = parse(yield* text(path))
      if ((badLine || depth > MAX_INCLUDE_DEPTH) && !reported.has(path)) {
        reported.add(path)
        const reason = badLine ? `line ${badLine} is not git configuration` : "git's includes go in a circle"
        yield* onError(new Unreadable({ path, reason }))
      }
      return depth > MAX_INCLUDE_DEPTH ? settings : yield* withIncludes(settings, path, depth)
    })

    const global = yield* envVariable("GIT_CONFIG_GLOBAL")
    const userFiles = global
      ? [global]
      : [xdg && Paths.join(xdg, "git/config"), userHome && Paths.join(userHome, ".gitconfig")]
    const systemAndUserFiles = [yield* systemFile, ...userFiles]
      .filter(Boolean)
      .map((path) => Paths.resolve(top, path))

    const readAll = Effect.gen(function* () {
      const sharedSettings = (yield* Effect.forEach(
        [...systemAndUserFiles, Paths.join(commonDir, "config")],
        (path) => read(path)
      )).flat()
      const hasWorktreeConfig = isTrue(new Map(sharedSettings).get("extensions.worktreeconfig"))
      return [
        ...sharedSettings,
        ...(hasWorktreeConfig ? yield* read(Paths.join(gitDir, "config.worktree")) : []),
        ...(yield* withIncludes(yield* fromVariables, gitDir, 0))
      ]
    })

    const settings = yield* readAll
    urls = settings.flatMap(([name, url]) => (/^remote\..*\.url$/s.test(name) ? [url] : []))
    const lastValues = new Map(
      settings.some(([name]) => name.startsWith("includeif.hasconfig:")) ? yield* readAll : settings
    )
    const excludes = lastValues.get("core.excludesfile") ?? (xdg && Paths.join(xdg, "git/ignore"))
    return {
      excludesFile: excludes ? Paths.resolve(top, expand(excludes)) : undefined,
      ignoreCase: isTrue(lastValues.get("core.ignorecase")),
      precomposeUnicode: isTrue(lastValues.get("core.precomposeunicode")),
      hashLength: lastValues.get("extensions.objectformat") === "sha256" ? 32 : 20
    }
  })
