/** A line diff, by longest common subsequence. The editor uses it to compare a program's output with GHC's. */

/** One line of a diff. */
export interface Change {
  /** Which list has the line: both, or only the one named. */
  readonly side: "both" | "expected" | "actual"
  readonly line: string
}

/**
 * Returns a lookup, `common(left, right)`: the length of the longest common subsequence of `expected.slice(left)` and
 * `actual.slice(right)`.
 */
const commonLengths = (expected: ReadonlyArray<string>, actual: ReadonlyArray<string>) => {
  const width = actual.length + 1
  const table = new Uint32Array((expected.length + 1) * width)
  const common = (left: number, right: number) => table[left * width + right] ?? 0
  for (let left = expected.length - 1; left >= 0; left--) {
    for (let right = actual.length - 1; right >= 0; right--) {
      table[left * width + right] =
        expected[left] === actual[right]
          ? common(left + 1, right + 1) + 1
          : Math.max(common(left + 1, right), common(left, right + 1))
    }
  }
  return common
}

/** Merges the two lists in order. Where a line was replaced, the expected line comes before the actual one. */
export const diff = (
  expected: ReadonlyArray<string>,
  actual: ReadonlyArray<string>
): ReadonlyArray<Change> => {
  const common = commonLengths(expected, actual)
  const sideAt = (left: number, right: number): Change["side"] => {
    if (left === expected.length) return "actual"
    if (right === actual.length) return "expected"
    if (expected[left] === actual[right]) return "both"
    // Step past whichever line leaves more lines in common.
    return common(left + 1, right) >= common(left, right + 1) ? "expected" : "actual"
  }

  const changes: Array<Change> = []
  let left = 0
  let right = 0
  while (left < expected.length || right < actual.length) {
    const side = sideAt(left, right)
    const line = side === "actual" ? actual[right] : expected[left]
    changes.push({ side, line: line ?? "" })
    if (side !== "actual") left++
    if (side !== "expected") right++
  }
  return changes
}
