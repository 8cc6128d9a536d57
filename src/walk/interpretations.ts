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
import { home } from "../disk/environment.ts"
import * as Paths from "../disk/paths.ts"
import { folding, ignoresCase, routes, workingDirectory } from "../disk/pathAliases.ts"

/** One meaning of a pattern. */
export interface Interpretation {
  readonly glob: string
  /** `glob` is matched against this plus the entry's path from the root. Without it, against the entry's name. */
  readonly prefix?: string
  readonly directoryOnly: boolean
}

/** What patterns need to know about a root. */
export interface RootInfo {
  /** The root as it was typed. */
  readonly root: string
  readonly cwd: string
  /** The root's absolute paths: one through each link on the way to it, and last the real one. */
  readonly aliases: ReadonlyArray<string>
  readonly realPath: string
  /** Normalises case and accents. Interpretations are folded with it, so names must be too. */
  readonly fold: (text: string) => string
}

export const inspectRoot: (root: string) => Effect.Effect<RootInfo, never, FileSystem> = Effect.fnUntraced(
  function* (root) {
    const cwd = yield* workingDirectory
    const aliases = (yield* routes(cwd, root)).map(Paths.pathOf)
    const realPath = aliases.at(-1) ?? root
    return { root, cwd, aliases, realPath, fold: folding(yield* ignoresCase(realPath)) }
  }
)

/** The pattern as a plain glob, without folding: for a name, a path from the root, or a path as it is printed. */
export const asTyped = (root: string, pattern: string): ReadonlyArray<Interpretation> => {
  const plain = { glob: pattern.replace(/^(\.\/)+|\/+$/g, ""), directoryOnly: pattern.endsWith("/") }
  const printedRoot = Paths.join(root, "").replace(/^(\.\/)+/, "")
  return /\/[^/]/.test(pattern) ? ["", printedRoot].map((prefix) => ({ ...plain, prefix })) : [plain]
}

const hasGlobSyntax = (name: string) => Glob.escape(name) !== name

const isDots = (name: string | undefined) => name === "." || name === ".."

const parse = Effect.fnUntraced(function* (pattern: string) {
  const head = Paths.headOf(pattern)
  const names = Paths.namesOf(pattern)
  const homeFolder = head === "" && names[0] === "~" ? yield* home : ""
  return {
    names,
    /** The pattern with `~` expanded, as a shell would have passed it without quotes. */
    path: homeFolder ? Paths.join(homeFolder, names.slice(1).join("/")) : pattern,
    isName: head === "" && names.length === 1 && !isDots(names[0]) && !homeFolder,
    directoryOnly: !pattern.endsWith(names.at(-1) ?? "") || isDots(names.at(-1))
  }
})

interface PathGlob {
  readonly glob: string
  readonly prefix: string
}

/** Rebases a glob from the folder `from` onto the root at `alias`. Gives nothing if neither contains the other. */
const rebase = ({ fold }: RootInfo, alias: string, from: string, glob: string): ReadonlyArray<PathGlob> => {
  const down = Paths.within(fold(alias), fold(from))
  if (down !== undefined)
    return [{ prefix: "", glob: [Glob.escape(down), fold(glob)].filter(Boolean).join("/") }]
  const up = Paths.within(fold(from), fold(alias))
  return up === undefined ? [] : [{ prefix: `${up}/`, glob: fold(glob) }]
}

const isInRoot = ({ fold, realPath }: RootInfo, path: string) =>
  Paths.within(fold(realPath), fold(path)) !== undefined

/** The glob itself, then with literal brackets, then with everything literal except `*` and `?`. */
const withLiteralForms = (glob: string) => [
  glob,
  glob.replace(/[[\]]/g, "\\$&"),
  glob.replace(/[[\]{}\\]/g, "\\$&")
]

const matchesAll = (glob: string) => glob === "" || glob === "**"

const namesRoot = ({ glob, prefix }: PathGlob) => prefix === "" && matchesAll(glob)

const namesRootOrAncestor = ({ glob, prefix }: PathGlob) =>
  matchesAll(glob) ||
  prefix
    .split("/")
    .some((_, depth, names) => Glob.match(Glob.make(glob, { dot: true }), names.slice(0, depth).join("/")))

/** Patterns such as `*` and `.*` are meant for what is in a root, even if they match the root's own name. */
const isOnlyWildcards = (pattern: string) =>
  /[*?]/.test(pattern) && /^(?:[*?./\\]|\[[^\]]*\])*$/.test(pattern)

/** Whether a path begins with the root's own name, and nothing in the root has that name. */
const startsWithRootName = (
  { aliases, fold, realPath }: RootInfo,
  [first = "", second = "*"]: ReadonlyArray<string>
) =>
  !isOnlyWildcards(second) && aliases.some((alias) => fold(Paths.baseName(alias)) === fold(first))
    ? FileSystem.use((fs) => Effect.isFailure(fs.lstat(Paths.join(realPath, first))))
    : Effect.succeed(false)

/**
 * Every interpretation of an exclude, or `"everything"` if one of them names the root or a folder above it.
 * With `matchAncestors`, a bare name is also matched against the folders that were typed before the root's own name.
 */
export const interpretExclude: (
  info: RootInfo,
  pattern: string,
  matchAncestors: boolean
) => Effect.Effect<ReadonlyArray<Interpretation> | "everything", never, FileSystem> = Effect.fnUntraced(
  function* (info, pattern, matchAncestors) {
    if (pattern === "") return []
    const { aliases, cwd, fold, realPath, root } = info
    const { directoryOnly, isName, names, path } = yield* parse(pattern)
    const isRelative = Paths.headOf(pattern) === ""
    const asPathFrom = (base: string, path: string) =>
      Effect.map(routes(base, path, hasGlobSyntax), (found) =>
        found.flatMap(({ from, rest }) =>
          withLiteralForms(rest.join("/")).flatMap((glob) =>
            aliases.flatMap((alias) => rebase(info, alias, from, glob))
          )
        )
      )

    // A pattern that matches at any depth is also tried on the root's own name. It is never tried on the
    // ancestors of an absolute root: `build` says nothing about a project that happens to lie in /build.
    const isUnanchored = isName || (isRelative && names[0] === "**")
    const typedFolders = Paths.route("/", Paths.namesOf(root)).rest.slice(
      matchAncestors && Paths.headOf(root) === "" ? 0 : -1
    )
    const globs = withLiteralForms(fold(names.join("/")))
    const prefix = fold(typedFolders.map((name) => `${name}/`).join(""))
    const atAnyDepth = isUnanchored ? globs.map((glob) => ({ prefix, glob: `**/${glob}` })) : []

    const isPath = !isUnanchored || (isName && directoryOnly)
    const fromRoot = isPath ? yield* asPathFrom(realPath, names.join("/")) : []
    if (isRelative && (yield* startsWithRootName(info, names)))
      fromRoot.push(...(yield* asPathFrom(realPath, names.slice(1).join("/"))))

    // When the working directory is outside the root, a bare name may be a link to the root or to one of its ancestors.
    const isNameOutsideRoot = isName && Paths.parentOf(cwd) !== cwd && !isInRoot(info, cwd)
    const fromCwd = !isUnanchored || isNameOutsideRoot ? yield* asPathFrom(cwd, path) : []

    // If the pattern names a link in the root that leads back up, only that link is excluded.
    const namesEntry = fromCwd.some(({ glob, prefix }) => prefix === "" && !matchesAll(glob))
    const coversRoot =
      atAnyDepth.some(namesRootOrAncestor) ||
      (!namesEntry && fromCwd.some(matchAncestors || !isUnanchored ? namesRootOrAncestor : namesRoot))
    if (coversRoot && !isOnlyWildcards(pattern)) return "everything"
    const unanchored = isName ? globs.map((glob) => ({ glob })) : atAnyDepth
    return [...unanchored, ...fromRoot, ...fromCwd].map((it) => ({ ...it, directoryOnly }))
  }
)

/** The one interpretation of an include: a name, a path that leads into the root, or else a path from the root. */
export const interpretInclude: (
  info: RootInfo,
  pattern: string
) => Effect.Effect<ReadonlyArray<Interpretation>, never, FileSystem> = Effect.fnUntraced(
  function* (info, pattern) {
    const { cwd, fold, realPath } = info
    const { directoryOnly, isName, names, path } = yield* parse(pattern)
    if (isName) return [{ glob: fold(names.join("")), directoryOnly }]
    const isRelative = Paths.headOf(path) === ""
    const fromCwd =
      isRelative && isInRoot(info, cwd) && !isDots(names[0]) ? [] : yield* routes(cwd, path, hasGlobSyntax)
    // The first route that enters the root wins, so that a link in the root does not select its target's files.
    const chosen =
      fromCwd.find(({ from }) => isInRoot(info, from)) ??
      fromCwd.findLast(({ from }) => !isRelative && Paths.parentOf(from) !== from) ??
      [Paths.route(realPath, names)].find(
        ({ from }) => from === realPath && !Paths.headOf(path).includes(":")
      )
    const rebased = chosen ? rebase(info, realPath, chosen.from, chosen.rest.join("/")) : []
    return rebased.map((it) => ({ ...it, directoryOnly }))
  }
)
