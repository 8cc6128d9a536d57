/** Applies the excludes of a run to all its roots, and finds the excludes that match nothing. */
import * as Effect from "effect/Effect"
import type { FileSystem } from "effect/FileSystem"
import * as Option from "effect/Option"
import type { Unreadable } from "../../disk/FileError.ts"
import * as Paths from "../../disk/paths.ts"
import { checkFilters, excludedBy } from "../../walk/filters.ts"
import * as Walk from "../../walk/Walk.ts"
import type { IsExcluded } from "./find.ts"
import { originalName } from "./leftovers.ts"

export interface Root {
  readonly path: string
  readonly realPath: string
}

/**
 * Whether an exclude matches an entry. `names` is the entry's path from a root, split into names. It is empty for
 * the root itself.
 */
type Test = (names: ReadonlyArray<string>, type: Walk.Entry["type"]) => boolean

const compile = (root: string, pattern: string) =>
  Effect.map(
    excludedBy(root, [pattern], { matchAncestors: true }),
    (test): Test =>
      (names, type) =>
        test({
          path: names.reduce(Paths.join, root),
          name: names.at(-1) ?? Paths.baseName(root),
          type,
          depth: names.length
        })
  )

/** Whether the exclude matches the root or any folder on the way down `names`. */
const matchesAlong = (test: Test, names: ReadonlyArray<string>) =>
  test([], "Directory") || names.some((_, at) => test(names.slice(0, at + 1), "Directory"))

/** The paths from `outer` down to `inner`, by real path and as typed. Empty if `inner` is not inside `outer`. */
const pathsBetween = (outer: Root, inner: Root) =>
  [Paths.relativeIfInside(outer.realPath, inner.realPath), Paths.relativeIfInside(outer.path, inner.path)]
    .flatMap((way) => (way === undefined ? [] : [Paths.namesOf(way)]))
    .filter((names) => !names.includes(".."))

/** Converts a test for paths relative to the root `other` into tests for paths relative to `root`. */
const rebase = (test: Test, other: Root, root: Root): ReadonlyArray<Test> => [
  ...pathsBetween(other, root).map((way): Test =>
    matchesAlong(test, way) ? () => true : (names, type) => test([...way, ...names], type)
  ),
  ...pathsBetween(root, other).map(
    (way): Test =>
      (names, type) =>
        way.every((name, at) => names[at] === name) && test(names.slice(way.length), type)
  )
]

const namesFrom = (root: string) => {
  const below = Paths.relativeTo(root)
  return (entry: Walk.Entry) => (entry.path === root ? [] : below(entry.path).split("/"))
}

/** Whether an exclude matches an entry. A leftover is matched by its original name as well as its current one. */
const matchesEntry = (test: Test, names: ReadonlyArray<string>, type: Walk.Entry["type"]) =>
  test(names, type) ||
  (names.some((name) => originalName(name) !== name) && test(names.map(originalName), type))

/** The `tests` that match nothing under `root`. The search is breadth first, since most match near the top. */
const unmatchedUnder = Effect.fnUntraced(function* (root: string, tests: ReadonlyArray<Test>) {
  const namesOf = namesFrom(root)
  const remaining = new Set(tests.filter((test) => !test([], "Directory")))
  const options = { sameFileSystem: true, onError: () => Effect.void }
  const queue = Option.toArray(yield* Effect.option(Walk.open(root, options)))
  for (const directory of queue) {
    for (const entry of directory.entries) {
      for (const test of remaining) if (matchesEntry(test, namesOf(entry), entry.type)) remaining.delete(test)
      if (remaining.size === 0) return remaining
      yield* Effect.ignore(directory.descend(entry, (below) => Effect.sync(() => queue.push(below))))
    }
  }
  return remaining
})

const matchesAbove = (pattern: string, { realPath }: Root) =>
  Effect.map(compile(Paths.anchorOf(realPath), pattern), (test) =>
    matchesAlong(test, Paths.namesOf(realPath))
  )

export interface Excludes {
  /** The test for `root` and the entries under it. It also protects what an exclude matches from another root. */
  readonly under: (root: Root) => IsExcluded
  /** The excludes that match nothing. */
  readonly unmatched: ReadonlyArray<string>
}

export const resolveExcludes: (
  roots: ReadonlyArray<Root>,
  patterns: ReadonlyArray<string>
) => Effect.Effect<Excludes, Unreadable, FileSystem> = Effect.fnUntraced(function* (roots, patterns) {
  // An invalid exclude is an error, unless a file or folder under one of the roots has exactly that name.
  if (roots.length > 0)
    yield* Effect.firstSuccessOf(roots.map(({ path }) => checkFilters(path, { exclude: patterns })))
  const compiledExcludes: Array<{ readonly root: Root; readonly pattern: string; readonly test: Test }> = []
  const unmatched = new Set(patterns)
  for (const root of roots) {
    const rootExcludes = yield* Effect.forEach(patterns, (pattern) =>
      Effect.map(compile(root.path, pattern), (test) => ({ root, pattern, test }))
    )
    compiledExcludes.push(...rootExcludes)
    const stillUnmatched = rootExcludes.filter(({ pattern }) => unmatched.has(pattern))
    const tests = stillUnmatched.map(({ test }) => test)
    const unmatchedTests = yield* unmatchedUnder(root.path, tests)
    for (const { pattern, test } of stillUnmatched) if (!unmatchedTests.has(test)) unmatched.delete(pattern)
  }
  // An exclude that matches nothing in the roots may be meant for a folder above one of them.
  for (const pattern of Array.from(unmatched)) {
    for (const root of yield* Effect.filter(roots, (it) => matchesAbove(pattern, it))) {
      compiledExcludes.push({ root, pattern, test: () => true })
      unmatched.delete(pattern)
    }
  }
  const under = (root: Root): IsExcluded => {
    const tests = compiledExcludes.flatMap((it) =>
      it.root === root ? [it.test] : rebase(it.test, it.root, root)
    )
    const namesOf = namesFrom(root.path)
    return (entry) => tests.some((test) => matchesEntry(test, namesOf(entry), entry.type))
  }
  return { under, unmatched: Array.from(unmatched) }
})
