/**
 * Works out what a pattern means for one root.
 *
 * Many patterns are ambiguous: `/a` can start at the top of the disk or at the root, and `[id]` can be a glob or a
 * literal name. An exclude protects files, so it gets every interpretation. An include chooses what may be deleted,
 * so it gets exactly one.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Glob from "effect/Glob"
import { homeFolder } from "../disk/environment.ts"
import { composeAccents, foldCase } from "../disk/names.ts"
import { ignoresCase, resolveInSteps, workingDirectory } from "../disk/pathAliases.ts"
import * as Paths from "../disk/paths.ts"

/** One meaning of a pattern. */
export interface Interpretation {
  readonly glob: string
  /**
   * If `prefix` is present, `glob` is matched against `prefix` followed by the entry's path from the root. If
   * `prefix` is absent, `glob` is matched against the entry's name.
   */
  readonly prefix?: string
  readonly directoryOnly: boolean
}

/** What patterns need to know about a root. */
export interface RootInfo {
  /** The root as it was typed. */
  readonly root: string
  readonly cwd: string
  /** The absolute paths that lead to the root: one through each link on the way to it, and last the real path. */
  readonly aliases: ReadonlyArray<string>
  readonly realPath: string
  /** Normalises case and accents. It is applied to each glob, so apply it to a name before matching. */
  readonly normalize: (text: string) => string
}

export const inspectRoot: (root: string) => Effect.Effect<RootInfo, never, FileSystem> = Effect.fnUntraced(
  function* (root) {
    const cwd = yield* workingDirectory
    const aliases = (yield* resolveInSteps(cwd, root)).map(Paths.joinSplit)
    const realPath = aliases.at(-1) ?? root
    const normalize = (yield* ignoresCase(realPath)) ? foldCase : composeAccents
    return { root, cwd, aliases, realPath, normalize }
  }
)

/**
 * Interprets the pattern without normalising it: as a name, as a path from the root, or as a path that begins with
 * the root as it was typed, like the paths that the commands print.
 */
export const asTyped = (root: string, pattern: string): ReadonlyArray<Interpretation> => {
  const plain = { glob: pattern.replace(/^(\.\/)+|\/+$/g, ""), directoryOnly: pattern.endsWith("/") }
  const printedRoot = Paths.join(root, "").replace(/^(\.\/)+/, "")
  return /\/[^/]/.test(pattern) ? ["", printedRoot].map((prefix) => ({ ...plain, prefix })) : [plain]
}

const hasGlobSyntax = (name: string) => Glob.escape(name) !== name

const isDots = (name: string | undefined) => name === "." || name === ".."

const parse = Effect.fnUntraced(function* (pattern: string) {
  const isRelative = Paths.isRelative(pattern)
  const names = Paths.namesOf(pattern)
  const home = isRelative && names[0] === "~" ? yield* homeFolder : ""
  return {
    names,
    /** The pattern with `~` expanded, as a shell would have passed it without quotes. */
    path: home ? Paths.join(home, names.slice(1).join("/")) : pattern,
    isName: isRelative && names.length === 1 && !isDots(names[0]) && !home,
    directoryOnly: !pattern.endsWith(names.at(-1) ?? "") || isDots(names.at(-1))
  }
})

interface PathGlob {
  readonly glob: string
  readonly prefix: string
}

/**
 * Rewrites a glob that is relative to the folder `from`, so that it is relative to the root path `alias`. Returns an
 * empty array if neither folder contains the other.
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

const isInRoot = ({ normalize, realPath }: RootInfo, path: string) =>
  Paths.relativeIfInside(normalize(realPath), normalize(path)) !== undefined

/** Returns the glob, a copy with its brackets escaped, and a copy with everything except `*` and `?` escaped. */
const withLiteralForms = (glob: string) => [
  glob,
  glob.replace(/[[\]]/g, "\\$&"),
  glob.replace(/[[\]{}\\]/g, "\\$&")
]

const matchesAll = (glob: string) => glob === "" || glob === "**"

const matchesRoot = ({ glob, prefix }: PathGlob) => prefix === "" && matchesAll(glob)

const matchesRootOrAncestor = ({ glob, prefix }: PathGlob) =>
  matchesAll(glob) ||
  prefix
    .split("/")
    .some((_, depth, names) => Glob.match(Glob.make(glob, { dot: true }), names.slice(0, depth).join("/")))

/**
 * Whether a pattern has only wildcards, dots and separators, such as `*` or `.*`. Such a pattern is meant for the
 * entries inside a root, so it does not exclude the root itself, even if it matches the root's name.
 */
const isOnlyWildcards = (pattern: string) =>
  /[*?]/.test(pattern) && /^(?:[*?./\\]|\[[^\]]*\])*$/.test(pattern)

/** Whether a path begins with the root's own name, and nothing in the root has that name. */
const startsWithRootName = (
  { aliases, normalize, realPath }: RootInfo,
  [first = "", second = "*"]: ReadonlyArray<string>
) =>
  !isOnlyWildcards(second) && aliases.some((alias) => normalize(Paths.baseName(alias)) === normalize(first))
    ? FileSystem.use((fs) => Effect.isFailure(fs.lstat(Paths.join(realPath, first))))
    : Effect.succeed(false)

/**
 * Returns every interpretation of an exclude, or `"everything"` if one of them matches the root or a folder above the
 * root. `excludedBy` in filters.ts describes `matchAncestors`.
 */
export const interpretExclude: (
  info: RootInfo,
  pattern: string,
  matchAncestors: boolean
) => Effect.Effect<ReadonlyArray<Interpretation> | "everything", never, FileSystem> = Effect.fnUntraced(
  function* (info, pattern, matchAncestors) {
    if (pattern === "") return []
    const { aliases, cwd, normalize, realPath, root } = info
    const { directoryOnly, isName, names, path } = yield* parse(pattern)
    const isRelative = Paths.isRelative(pattern)
    const asPathFrom = (base: string, path: string) =>
      Effect.map(resolveInSteps(base, path, hasGlobSyntax), (found) =>
        found.flatMap(({ base, names }) =>
          withLiteralForms(names.join("/")).flatMap((glob) =>
            aliases.flatMap((alias) => rebase(info, alias, base, glob))
          )
        )
      )

    // A pattern that matches at any depth is also matched against the root's own name. The ancestors of an absolute
    // root are not matched: excluding `build` must not hide a project that is stored in /build.
    const isUnanchored = isName || (isRelative && names[0] === "**")
    const foldersInRootPath = Paths.collapseDots("/", Paths.namesOf(root)).names.slice(
      matchAncestors && Paths.isRelative(root) ? 0 : -1
    )
    const globs = withLiteralForms(normalize(names.join("/")))
    const prefix = normalize(foldersInRootPath.map((name) => `${name}/`).join(""))
    const atAnyDepth = isUnanchored ? globs.map((glob) => ({ prefix, glob: `**/${glob}` })) : []

    const isPath = !isUnanchored || (isName && directoryOnly)
    const fromRoot = isPath ? yield* asPathFrom(realPath, names.join("/")) : []
    if (isRelative && (yield* startsWithRootName(info, names)))
      fromRoot.push(...(yield* asPathFrom(realPath, names.slice(1).join("/"))))

    // When the working directory is outside the root, a bare name may be a link to the root or to one of its ancestors.
    const isNameOutsideRoot = isName && Paths.parentOf(cwd) !== cwd && !isInRoot(info, cwd)
    const fromCwd = !isUnanchored || isNameOutsideRoot ? yield* asPathFrom(cwd, path) : []

    // If the pattern names a link inside the root that points to the root or to a folder above it, exclude only that
    // link, and not the whole root.
    const matchesEntry = fromCwd.some(({ glob, prefix }) => prefix === "" && !matchesAll(glob))
    const coversRoot =
      atAnyDepth.some(matchesRootOrAncestor) ||
      (!matchesEntry && fromCwd.some(matchAncestors || !isUnanchored ? matchesRootOrAncestor : matchesRoot))
    if (coversRoot && !isOnlyWildcards(pattern)) return "everything"
    const unanchored = isName ? globs.map((glob) => ({ glob })) : atAnyDepth
    return [...unanchored, ...fromRoot, ...fromCwd].map((it) => ({ ...it, directoryOnly }))
  }
)

/**
 * Returns at most one interpretation of an include. The first of these that applies is used: a name, a path that
 * leads into the root, or a path from the root.
 */
export const interpretInclude: (
  info: RootInfo,
  pattern: string
) => Effect.Effect<ReadonlyArray<Interpretation>, never, FileSystem> = Effect.fnUntraced(
  function* (info, pattern) {
    const { cwd, normalize, realPath } = info
    const { directoryOnly, isName, names, path } = yield* parse(pattern)
    if (isName) return [{ glob: normalize(names.join("")), directoryOnly }]
    const isRelative = Paths.isRelative(path)
    const fromCwd =
      isRelative && isInRoot(info, cwd) && !isDots(names[0])
        ? []
        : yield* resolveInSteps(cwd, path, hasGlobSyntax)
    // Use the first spelling that is inside the root, so that a link in the root does not select its target's files.
    const spelling =
      fromCwd.find(({ base }) => isInRoot(info, base)) ??
      fromCwd.findLast(({ base }) => !isRelative && Paths.parentOf(base) !== base) ??
      [Paths.collapseDots(realPath, names)].find(
        ({ base }) => base === realPath && !Paths.anchorOf(path).includes(":")
      )
    const rebased = spelling ? rebase(info, realPath, spelling.base, spelling.names.join("/")) : []
    return rebased.map((it) => ({ ...it, directoryOnly }))
  }
)
