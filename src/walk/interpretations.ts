/**
 * Works out what an exclude (one `--exclude` pattern) or an include (one `--include` pattern) means in a walk. The
 * _root_ is the folder where the walk starts. filters.ts compiles the results into predicates on entries. The main
 * functions, `interpretExclude` and `interpretInclude`, are near the end of this file.
 *
 * Many patterns are ambiguous: `/a` can start at the top of the disk or at the root, and `[id]` can be a glob or a
 * literal name. An exclude protects files from deletion, so it gets every interpretation. An include can select files
 * for `watch --delete`, where matching too much loses data, so it gets at most one.
 *
 * `clean` and `watch` can delete files, so they call `interpretExclude` with its parameter `matchAncestors` set. An
 * exclude then also matches the folders above the root: `a` excludes the whole root `a/b`.
 *
 * In the examples below, the working directory is `/w` and the root is `site`, which is `/w/site`.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Glob from "effect/Glob"
import { homeFolder } from "../disk/environment.ts"
import { composeAccents, foldCase } from "../disk/names.ts"
import { ignoresCase, resolveInSteps, workingDirectory } from "../disk/pathAliases.ts"
import * as Paths from "../disk/paths.ts"

/** One meaning of a pattern: a glob, and what to match it against. */
export interface Interpretation {
  readonly glob: string
  /**
   * If this is absent, `glob` is matched against the entry's name. Otherwise it is matched against this prefix followed
   * by the entry's path from the root.
   *
   * A prefix lets a glob begin above the root. The pattern `/w/s*e/a` becomes the glob `s*e/a` with the prefix `site/`.
   * The entry `a` is then tested as `site/a`, which matches.
   */
  readonly prefix?: string
  /** Whether only a directory can match, as for `keep/`. */
  readonly directoryOnly: boolean
}

/** The facts about a root that are needed to interpret a pattern. */
export interface RootInfo {
  /** The root as it was typed. */
  readonly root: string
  readonly cwd: string
  /**
   * Every absolute path of the root, from the one that was typed to the real path. If `site` is a link to `/data`, they
   * are `/w/site` and `/data`.
   */
  readonly aliases: ReadonlyArray<string>
  readonly realPath: string
  /**
   * Normalises accents, and letter case if the disk ignores it. The two main functions return normalised globs, so
   * apply this to an entry's name before matching it.
   */
  readonly normalize: (text: string) => string
}

export const inspectRoot: (root: string) => Effect.Effect<RootInfo, never, FileSystem> = Effect.fnUntraced(
  function* (root) {
    const cwd = yield* workingDirectory
    const aliases = (yield* resolveInSteps(cwd, root)).map(Paths.fromSplit)
    const realPath = aliases.at(-1) ?? root
    const normalize = (yield* ignoresCase(realPath)) ? foldCase : composeAccents
    return { root, cwd, aliases, realPath, normalize }
  }
)

const hasGlobSyntax = (name: string) => Glob.escape(name) !== name

const isDotOrDotDot = (name: string | undefined) => name === "." || name === ".."

const parsePattern = Effect.fnUntraced(function* (pattern: string) {
  const isRelative = Paths.isRelative(pattern)
  const names = Paths.namesOf(pattern)
  const home = isRelative && names[0] === "~" ? yield* homeFolder : ""
  return {
    /** The pattern's segments, which this file calls names: `/a//b/` has `a` and `b`. */
    names,
    /** The pattern with `~` expanded, as a shell would have passed it without quotes. */
    expandedPath: home ? Paths.join(home, names.slice(1).join("/")) : pattern,
    /** Whether the pattern is a single name, such as `keep`, `keep/` or `*.log`, and not a path. */
    isName: isRelative && names.length === 1 && !isDotOrDotDot(names[0]) && !home,
    /** Whether the pattern ends in a separator, or its last name is `.` or `..`. */
    directoryOnly: !pattern.endsWith(names.at(-1) ?? "") || isDotOrDotDot(names.at(-1))
  }
})

/** A glob that is matched against `prefix` followed by an entry's path from the root. */
interface PathGlob {
  readonly glob: string
  readonly prefix: string
}

/**
 * Rewrites a glob that is relative to the folder `from`, so that it applies to paths from the root. `alias` is an
 * absolute path of the root. For the alias `/w/site`:
 *
 * - From `/w/site/a`, which is inside the root, `*.log` becomes `a/*.log` with an empty prefix.
 * - From `/w`, which is above the root, `s*e/a` is unchanged and gets the prefix `site/`.
 * - From `/other`, no glob can reach the root, so the result is an empty array.
 */
const rebase = (
  { normalize }: RootInfo,
  alias: string,
  from: string,
  glob: string
): ReadonlyArray<PathGlob> => {
  const pathFromAlias = Paths.relativeIfInside(normalize(alias), normalize(from))
  if (pathFromAlias !== undefined)
    return [{ prefix: "", glob: [Glob.escape(pathFromAlias), normalize(glob)].filter(Boolean).join("/") }]
  const pathToAlias = Paths.relativeIfInside(normalize(from), normalize(alias))
  return pathToAlias === undefined ? [] : [{ prefix: `${pathToAlias}/`, glob: normalize(glob) }]
}

/** Whether the absolute `path` is the root or is below it. */
const isInRoot = ({ normalize, realPath }: RootInfo, path: string) =>
  Paths.relativeIfInside(normalize(realPath), normalize(path)) !== undefined

/**
 * Returns the glob, a copy with its brackets escaped, and a copy with everything except `*` and `?` escaped. With the
 * copies, `[id]` also matches a folder that is really named `[id]`.
 */
const withLiteralForms = (glob: string) => [
  glob,
  glob.replace(/[[\]]/g, "\\$&"),
  glob.replace(/[[\]{}\\]/g, "\\$&")
]

/**
 * Returns every meaning of `path` as a path that starts in the folder `start`. The result has every combination of:
 *
 * - a spelling of the path. If `link` points to `b`, then `link/x` has two spellings, `link/x` and `b/x`;
 * - a way to read its brackets and braces, as glob syntax or as literal text;
 * - an absolute path of the root, from `info.aliases`.
 */
const asPathFrom = (info: RootInfo, start: string, path: string) =>
  Effect.map(resolveInSteps(start, path, hasGlobSyntax), (spellings) =>
    spellings.flatMap(({ base, names }) =>
      withLiteralForms(names.join("/")).flatMap((glob) =>
        info.aliases.flatMap((alias) => rebase(info, alias, base, glob))
      )
    )
  )

/** Whether a glob covers the whole folder that it is relative to. An empty glob is that folder itself. */
const matchesAll = (glob: string) => glob === "" || glob === "**"

const matchesRoot = ({ glob, prefix }: PathGlob) => prefix === "" && matchesAll(glob)

/**
 * Whether the glob matches everything, the root, or a folder above the root. The prefix supplies the folders to try:
 * for the prefix `w/site/`, they are the empty path, `w` and `w/site`.
 */
const matchesRootOrAncestor = ({ glob, prefix }: PathGlob) => {
  const folders = prefix.split("/").map((_, depth, names) => names.slice(0, depth).join("/"))
  return matchesAll(glob) || folders.some((folder) => Glob.match(Glob.make(glob, { dot: true }), folder))
}

/**
 * Whether a pattern is like `*` or `.*`: it has a `*` or `?`, and otherwise only dots, separators and `[...]`. Such a
 * pattern is meant for the entries inside a root. So `.*` skips hidden files, but does not exclude the root `.config`.
 */
const isOnlyWildcards = (pattern: string) =>
  /[*?]/.test(pattern) && /^(?:[*?./\\]|\[[^\]]*\])*$/.test(pattern)

/**
 * Whether a pattern such as `site/keep` begins with the root's own name, and so means `keep` in the root. The result is
 * false if `/w/site/site` exists, because the pattern then means `/w/site/site/keep`. It is also false for `site` and
 * `site/*`, which name nothing specific in the root.
 */
const startsWithRootName = (
  { aliases, normalize, realPath }: RootInfo,
  [first = "", second = "*"]: ReadonlyArray<string>
) => {
  const isRootName = aliases.some((alias) => normalize(Paths.baseName(alias)) === normalize(first))
  if (!isRootName || isOnlyWildcards(second)) return Effect.succeed(false)
  return FileSystem.use((fs) => Effect.isFailure(fs.lstat(Paths.join(realPath, first))))
}

/**
 * Returns the prefix to put before each entry's path, so that an exclude can match the root's own name too. For the
 * root `a/b`, the prefix is `b/`. With `matchAncestors` it is `a/b/`, so that the exclude `a` matches as well.
 *
 * An absolute root gets only its last name, because the user rarely means the folders that far up. For the root
 * `/build/app`, the exclude `build` is meant for the build folders inside it.
 */
const rootNamesAsPrefix = ({ normalize, root }: RootInfo, matchAncestors: boolean) => {
  const { names } = Paths.collapseDots("/", Paths.namesOf(root))
  const matchedNames = matchAncestors && Paths.isRelative(root) ? names : names.slice(-1)
  return normalize(matchedNames.map((name) => `${name}/`).join(""))
}

/**
 * Whether a single name is also read as a path from the working directory, as a shell would read it. The exclude
 * `current` then means `/w/current` too, and protects the root if that is a link to `site`. With `matchAncestors`, the
 * exclude `a` likewise protects the root `/w/a/b`.
 *
 * This is skipped in two cases:
 *
 * - The working directory is inside the root, where the name matches anyway.
 * - The working directory is `/`, as it often is in a container. A name is then unlikely to mean a folder there.
 */
const triesNamesInCwd = (info: RootInfo) => !isInRoot(info, info.cwd) && Paths.parentOf(info.cwd) !== info.cwd

/**
 * Returns every interpretation of an exclude, or `"everything"` if one of them covers the whole root. This table shows
 * the meaning that each kind of pattern is meant to have, and the step that finds it:
 *
 * | Pattern           | Step | Excludes                                                            |
 * | ----------------- | ---- | ------------------------------------------------------------------- |
 * | `keep`            | 1    | each entry named `keep`, at any depth                               |
 * | `a/keep`, `/keep` | 2    | `/w/site/a/keep`, `/w/site/keep`                                    |
 * | `link/`           | 1, 2 | each folder named `link`, and the target of the link `/w/site/link` |
 * | `site/keep`       | 3    | `/w/site/keep`, whatever the working directory is                   |
 * | `/w/site/keep`    | 4    | `/w/site/keep`                                                      |
 * | `site`, `.`, `/w` | 5    | everything                                                          |
 *
 * A path to a folder above the root, such as `/w`, excludes everything. The name of such a folder, such as `a` for the
 * root `a/b`, does so only with `matchAncestors`.
 */
export const interpretExclude = (
  info: RootInfo,
  pattern: string,
  matchAncestors: boolean
): Effect.Effect<ReadonlyArray<Interpretation> | "everything", never, FileSystem> =>
  Effect.gen(function* () {
    if (pattern === "") return []
    const { cwd, normalize, realPath } = info
    const { directoryOnly, expandedPath, isName, names } = yield* parsePattern(pattern)
    const isRelative = Paths.isRelative(pattern)
    // A path starts in one particular folder. `keep` and `**/a/keep` do not, so they are not paths.
    const isPath = !isName && !(isRelative && names[0] === "**")

    // 1. At any depth.
    const globs = isPath ? [] : withLiteralForms(normalize(names.join("/")))
    const prefix = rootNamesAsPrefix(info, matchAncestors)
    const atAnyDepth = globs.map((glob) => ({ prefix, glob: `**/${glob}` }))

    // 2. As a path from the root. `link/` is tried this way too, so that it excludes the link's target.
    const isFolderName = isName && directoryOnly
    const fromRoot = isPath || isFolderName ? yield* asPathFrom(info, realPath, names.join("/")) : []

    // 3. As a path that begins with the root's own name.
    if (isRelative && (yield* startsWithRootName(info, names)))
      fromRoot.push(...(yield* asPathFrom(info, realPath, names.slice(1).join("/"))))

    // 4. As a shell would read it: an absolute path, or a path from the working directory.
    const triesCwd = isPath || (isName && triesNamesInCwd(info))
    const fromCwd = triesCwd ? yield* asPathFrom(info, cwd, expandedPath) : []

    // 5. Exclude everything if the pattern means the root. Step 1 finds that by matching one of the names in `prefix`,
    //    and step 4 by leading to the root or to a folder above it.
    const matchesRootName = atAnyDepth.some(matchesRootOrAncestor)
    const leadsToRoot = coversRootFromCwd(fromCwd, /* canBeAncestor */ isPath || matchAncestors)
    if ((matchesRootName || leadsToRoot) && !isOnlyWildcards(pattern)) return "everything"

    // For a single name, step 5 needed the form `**/keep`. From here on it is quicker to match each entry's name.
    const anywhere = isName ? globs.map((glob) => ({ glob })) : atAnyDepth
    return [...anywhere, ...fromRoot, ...fromCwd].map((found) => ({ ...found, directoryOnly }))
  })

/**
 * Step 5 of `interpretExclude`: whether one of the globs from step 4 covers the whole root. If `canBeAncestor` is true,
 * it is enough that one matches a folder above the root.
 */
const coversRootFromCwd = (fromCwd: ReadonlyArray<PathGlob>, canBeAncestor: boolean) => {
  // If `site/up` is a link to `..`, the pattern `site/up` means both that link and `/w`. The user surely meant the
  // link. So if any of the globs names something inside the root, which its empty prefix shows, the root is not
  // covered.
  const matchesInsideRoot = fromCwd.some(({ glob, prefix }) => prefix === "" && !matchesAll(glob))
  return !matchesInsideRoot && fromCwd.some(canBeAncestor ? matchesRootOrAncestor : matchesRoot)
}

/**
 * More interpretations of an exclude, which take it exactly as it was written. filters.ts adds them, because
 * normalising can lose a match: `cafe*` matches "café" only while its accent is a separate character.
 *
 * A pattern with no slash inside is matched against an entry's name. Any other pattern is matched against two paths of
 * the entry: its path from the root (`a/b`), and its path as the commands print it (`site/a/b`).
 */
export const asWritten = (root: string, pattern: string): ReadonlyArray<Interpretation> => {
  // Each `./` at the start is dropped, and so is each `/` at the end of the pattern.
  const asName = { glob: pattern.replace(/^(\.\/)+|\/+$/g, ""), directoryOnly: pattern.endsWith("/") }
  const printedRoot = Paths.join(root, "").replace(/^(\.\/)+/, "")
  return /\/[^/]/.test(pattern) ? ["", printedRoot].map((prefix) => ({ ...asName, prefix })) : [asName]
}

/**
 * Returns at most one interpretation of an include. The first of these that applies is used:
 *
 * 1. A name: `*.ts` matches at any depth.
 * 2. A path that leads into the root, as a shell would read it: `site/a/*.ts` and `/w/site/a/*.ts` both mean `a/*.ts`.
 *    If the working directory is itself inside the root, a relative path counts here only if it begins with `./` or
 *    `../`. A plain `a/*.ts` then goes on to rule 4, so that it starts at the root.
 * 3. Any other absolute path, if its first folder exists. `/w/s*e/a.ts` selects `a.ts`, because `s*e` matches `site`.
 *    `/etc/a.ts` selects nothing.
 * 4. A path from the root: `a/*.ts`, or `/a/*.ts` if the disk has no `/a`. It selects nothing if it leaves the root by
 *    `..`, or has a drive.
 */
export const interpretInclude = (
  info: RootInfo,
  pattern: string
): Effect.Effect<ReadonlyArray<Interpretation>, never, FileSystem> =>
  Effect.gen(function* () {
    const { cwd, normalize, realPath } = info
    const { directoryOnly, expandedPath, isName, names } = yield* parsePattern(pattern)
    // Rule 1.
    if (isName) return [{ glob: normalize(names.join("")), directoryOnly }]

    const isRelative = Paths.isRelative(expandedPath)
    const skipsRule2 = isRelative && isInRoot(info, cwd) && !isDotOrDotDot(names[0])
    // Each spelling of the path has an existing folder, `base`, and the names after it. Later spellings have more links
    // resolved. For example, `/etc/none/*.ts` is spelled `/etc` + `none/*.ts`, and `/none/*.ts` is spelled `/` +
    // `none/*.ts`.
    const spellings = skipsRule2 ? [] : yield* resolveInSteps(cwd, expandedPath, hasGlobSyntax)

    // Rule 2. Use the first spelling that is inside the root, so that links inside the root stay unresolved. If
    // `site/latest` is a link to `v2`, then `site/latest/*` must not select the files in `site/v2`.
    const intoRoot = spellings.find(({ base }) => isInRoot(info, base))
    // Rule 3. Use the most resolved spelling, unless its `base` is just `/`, which means that the first folder is
    // missing.
    const isBelowTop = ({ base }: Paths.SplitPath) => Paths.parentOf(base) !== base
    const absolute = isRelative ? undefined : spellings.findLast(isBelowTop)
    // Rule 4.
    const fromRoot = Paths.collapseDots(realPath, names)
    const hasDrive = Paths.anchorOf(expandedPath).includes(":")
    const staysInRoot = fromRoot.base === realPath && !hasDrive
    const chosen = intoRoot ?? absolute ?? (staysInRoot ? fromRoot : undefined)
    const rebased = chosen ? rebase(info, realPath, chosen.base, chosen.names.join("/")) : []
    return rebased.map((found) => ({ ...found, directoryOnly }))
  })
