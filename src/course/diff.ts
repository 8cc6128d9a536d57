/** Compares two lists of lines by their longest common subsequence. */

export interface Change {
  readonly side: "both" | "expected" | "actual"
  readonly line: string
}

export const diff = (
  expected: ReadonlyArray<string>,
  actual: ReadonlyArray<string>
): ReadonlyArray<Change> => {
  // For each pair of positions, how many lines the two lists have in common from there on.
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

  const changes: Array<Change> = []
  let [left, right] = [0, 0]
  while (left < expected.length || right < actual.length) {
    const [wanted, got] = [expected[left], actual[right]]
    let side: Change["side"] = "actual"
    if (wanted === got) side = "both"
    else if (
      wanted !== undefined &&
      (got === undefined || common(left + 1, right) >= common(left, right + 1))
    )
      side = "expected"
    changes.push({ side, line: (side === "actual" ? got : wanted) ?? "" })
    if (side !== "actual") left++
    if (side !== "expected") right++
  }
  return changes
}
