/** Limits how fast V8's heap grows in the command's process. */

/** V8 flags, each with the value that limits growth and its default value. */
const FLAGS = [
  ["--semi-space-growth-factor", 1, 2],
  ["--heap-growing-percent", 30, 0]
] as const

/**
 * Limits the memory of a long run. By default, Node 24 grows the young generation to 128 MB, and the old one to
 * four times the live data. The flags that set those sizes work only before Node starts. So this function waits
 * until the young generation has reached 12 MB, and then slows the growth of both.
 */
export const limitHeapGrowth = (): void => {
  const timer = setInterval(() => {
    const v8 = process.getBuiltinModule("node:v8")
    const young = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")
    if (!young || young.space_size < 12e6) return
    clearInterval(timer)
    for (const [flag, limited, original] of FLAGS) {
      v8.setFlagsFromString(`${flag}=${limited}`)
      // V8 rejects a code cache that was saved under other flags, so restore them before launch.ts saves it.
      process.prependListener("exit", () => v8.setFlagsFromString(`${flag}=${original}`))
    }
  }, 250).unref()
}
