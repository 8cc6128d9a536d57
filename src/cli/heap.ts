/** Limits how fast V8's heap grows in the command's process. */

const SLOW_GROWTH = "--semi-space-growth-factor=1 --heap-growing-percent=30"
/** V8's defaults. A percentage of 0 lets V8 choose the rate. */
const DEFAULT_GROWTH = "--semi-space-growth-factor=2 --heap-growing-percent=0"

/**
 * Limits the memory of a long run.
 *
 * V8's heap has a young generation for new objects, and an old generation for long-lived ones. By default, Node 24 lets
 * the young one grow to 128 MB, and the old one to four times the size of the objects still in use.
 *
 * Their maximum sizes can be set only before Node starts, but their rates of growth can be changed later, with
 * V8's flags. So this function slows the growth of both. It first lets the young generation reach 12 MB, because a very
 * small one would need frequent collections.
 */
export const limitHeapGrowth = (): void => {
  const timer = setInterval(() => {
    const v8 = process.getBuiltinModule("node:v8")
    const young = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")
    if (!young || young.space_size < 12e6) return
    clearInterval(timer)
    v8.setFlagsFromString(SLOW_GROWTH)
    // At exit, launch.ts caches V8's compiled code for the next run. Restore the defaults first, because V8 rejects
    // cached code that was saved under different flags.
    process.prependListener("exit", () => v8.setFlagsFromString(DEFAULT_GROWTH))
  }, 250).unref()
}
