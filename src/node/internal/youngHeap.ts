/**
 * Stops V8's young generation from growing once it has about 32 MB. Node 24 lets it reach 128 MB in any long run, however
 * little is live, and the flag that sets its size works only before Node starts.
 */
export const limitYoungHeap = (): void => {
  const timer = setInterval(() => {
    const v8 = process.getBuiltinModule("node:v8")
    const young = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")
    if (!young || young.space_size < 24e6) return
    clearInterval(timer)
    v8.setFlagsFromString("--semi-space-growth-factor=1")
    // Compiled code is cached together with the flags, so they must be the usual ones by then.
    process.prependListener("exit", () => v8.setFlagsFromString("--semi-space-growth-factor=2"))
  }, 400).unref()
}
