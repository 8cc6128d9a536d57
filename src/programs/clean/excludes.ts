/**
 * Applies the `exclude` patterns of `clean` to every folder that is being cleaned (every root), and finds the patterns
 * that match nothing. `plan.ts` uses it.
 *
 * Roots may overlap, and a pattern can mean something different under each. With the roots `code` and `code/app`, the
 * pattern `/app/dist` matches only relative to `code`. It must still protect `dist` while `code/app` is cleaned.
 */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { Unreadable } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { checkFilters } from "../../walk/checkFilters.ts"
import { excludedBy } from "../../walk/filters.ts"
import * as Walk from "../../walk/Walk.ts"
import type { IsExcluded } from "./find.ts"
import { isLeftover, originalName } from "./leftovers.ts"

/** A folder to clean: its path as the caller typed it, and with its links resolved. */
export interface Root {
  readonly path: string
  readonly realPath: string
}

/** A path from a root, split into names, such as `["app", "dist"]`. It is empty for the root itself. */
type Segments = ReadonlyArray<string>

/** Whether one pattern matches the entry at `names`. */
type Matcher = (names: Segments, type: Walk.Entry["type"]) => boolean

/** One pattern, compiled relative to one root. */
interface CompiledPattern {
  readonly root: Root
  readonly pattern: string
  readonly matcher: Matcher
}

/**
 * Compiles a pattern. If the root was typed as a relative path, the pattern also matches the folders in that path:
 * `--exclude vendor` protects the whole root `vendor/a`.
 */
const compile = Effect.fnUntraced(function* (root: string, pattern: string) {
  const isExcluded = yield* excludedBy(root, [pattern], { matchAncestors: true })
  return (names: Segments, type: Walk.Entry["type"]) => {
    const name = names.at(-1) ?? Paths.baseName(root)
    return isExcluded({ path: names.reduce(Paths.join, root), name, type, depth: names.length })
  }
})

/**
 * Whether `matcher` matches any folder on the way from the root to `names`. For `a/b`, it tries the root, `a` and
 * `a/b`.
 */
const matchesOnTheWay = (matcher: Matcher, names: Segments) =>
  matcher([], "Directory") || names.some((_, index) => matcher(names.slice(0, index + 1), "Directory"))

/**
 * Returns where `inner` is, relative to `outer`: `["app"]` for `code` and `code/app`. This is computed twice, with
 * links resolved and as typed, because a link can make the two answers differ.
 *
 * An answer is left out if `inner` is not inside `outer`. That includes `code/../other`, which only seems to be in
 * `code`.
 */
const pathsBetween = (outer: Root, inner: Root) =>
  [Paths.relativeIfInside(outer.realPath, inner.realPath), Paths.relativeIfInside(outer.path, inner.path)]
    .flatMap((path) => (path === undefined ? [] : [Paths.namesOf(path)]))
    .filter((names) => !names.includes(".."))

/**
 * Adapts an outer root's matcher to an inner root, by putting `prefix` before each path: `["app"]` for the roots `code`
 * and `code/app`. If the pattern matches `app` itself, it protects everything in the inner root.
 */
const forInnerRoot = (matcher: Matcher, prefix: Segments): Matcher =>
  matchesOnTheWay(matcher, prefix) ? () => true : (names, type) => matcher([...prefix, ...names], type)

/** Adapts an inner root's matcher to an outer root, by taking `prefix` off each path. Paths without it never match. */
const forOuterRoot = (matcher: Matcher, prefix: Segments): Matcher => {
  const hasPrefix = (names: Segments) => prefix.every((name, index) => names[index] === name)
  return (names, type) => hasPrefix(names) && matcher(names.slice(prefix.length), type)
}

/**
 * Takes a pattern that was compiled for one root, and returns matchers for paths relative to `root`. There are none if
 * the two roots do not overlap.
 */
const adaptToRoot = (root: Root, { matcher, root: ownRoot }: CompiledPattern): ReadonlyArray<Matcher> => {
  if (ownRoot === root) return [matcher]
  return [
    ...pathsBetween(ownRoot, root).map((prefix) => forInnerRoot(matcher, prefix)),
    ...pathsBetween(root, ownRoot).map((prefix) => forOuterRoot(matcher, prefix))
  ]
}

/**
 * Whether `matcher` matches an entry under `root`. A leftover (a folder that an earlier run renamed in order to delete
 * it) is matched by its original name as well as its current one.
 */
const matchesEntry = (matcher: Matcher, root: string, { path, type }: Walk.Entry) => {
  const names = path === root ? [] : Paths.relativeTo(root)(path).split("/")
  return matcher(names, type) || (names.some(isLeftover) && matcher(names.map(originalName), type))
}

/** The patterns that match nothing under `root`. The search is breadth first, since most match near the top. */
const findUnmatched = Effect.fnUntraced(function* (root: string, compiled: Array<CompiledPattern>) {
  let remaining = compiled.filter(({ matcher }) => !matcher([], "Directory"))
  const options = { sameFileSystem: true, onError: () => Effect.void }
  // The loop also reaches the directories that it appends to the queue.
  const queue = Option.toArray(yield* Effect.option(Walk.open(root, options)))
  for (const directory of queue) {
    for (const entry of directory.entries) {
      remaining = remaining.filter(({ matcher }) => !matchesEntry(matcher, root, entry))
      if (remaining.length === 0) return []
      // `descend` does nothing if the entry is not a directory.
      yield* Effect.ignore(directory.descend(entry, (below) => Effect.sync(() => queue.push(below))))
    }
  }
  return remaining.map(({ pattern }) => pattern)
})

/**
 * Whether `pattern` matches a folder in the root's real path, as `work` does for `/home/me/work/app`. Unlike `compile`,
 * this also sees the folders that were not typed as part of the root.
 */
const coversRoot = (pattern: string, { realPath }: Root) =>
  Effect.map(compile(Paths.anchorOf(realPath), pattern), (matcher) =>
    matchesOnTheWay(matcher, Paths.namesOf(realPath))
  )

export interface ResolvedExcludes {
  /** Returns a test of whether `root`, or an entry under it, matches an exclude relative to any of the roots. */
  readonly isExcludedUnder: (root: Root) => IsExcluded
  /** The patterns that match nothing. */
  readonly unmatched: ReadonlyArray<string>
}

/** Compiles every pattern relative to every root. Fails with `Unreadable` if a pattern is invalid. */
export const resolveExcludes: (
  roots: ReadonlyArray<Root>,
  patterns: ReadonlyArray<string>
) => Effect.Effect<ResolvedExcludes, Unreadable, FileSystem> = Effect.fnUntraced(function* (roots, patterns) {
  // `checkFilters` rejects unsupported syntax, such as `!a`, unless the root has a file that is really named `!a`. So
  // it is enough that one root accepts the patterns.
  if (roots.length > 0)
    yield* Effect.firstSuccessOf(roots.map(({ path }) => checkFilters(path, { exclude: patterns })))

  const compiled: Array<CompiledPattern> = []
  for (const root of roots)
    for (const pattern of patterns)
      compiled.push({ root, pattern, matcher: yield* compile(root.path, pattern) })

  // Search each root for the patterns that have not matched in an earlier one.
  let unmatched = new Set(patterns)
  for (const root of roots) {
    const wanted = compiled.filter((it) => it.root === root && unmatched.has(it.pattern))
    unmatched = new Set(yield* findUnmatched(root.path, wanted))
  }

  // A pattern that matches nothing in any root was probably meant for a folder above a root, so try that. It is only a
  // fallback. Otherwise `clean . --exclude build`, run in `/build/app`, would protect everything instead of just the
  // `build` folders.
  for (const pattern of Array.from(unmatched)) {
    for (const root of roots) {
      if (!(yield* coversRoot(pattern, root))) continue
      compiled.push({ root, pattern, matcher: () => true })
      unmatched.delete(pattern)
    }
  }

  const isExcludedUnder = (root: Root): IsExcluded => {
    const matchers = compiled.flatMap((exclude) => adaptToRoot(root, exclude))
    return (entry) => matchers.some((matcher) => matchesEntry(matcher, root.path, entry))
  }
  return { isExcludedUnder, unmatched: Array.from(unmatched) }
})
