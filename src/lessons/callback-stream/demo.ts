/** A source with callbacks, in the manner of an audio driver. */
export interface Device {
  /** Calls `onBuffer` for each buffer and then `onEnd`. The function it returns unregisters both. */
  readonly listen: (onBuffer: (samples: ReadonlyArray<number>) => void, onEnd: () => void) => () => void
}

/** Delivers `count` buffers in one burst, with no turn for a reader in between. */
export const microphone = (count: number): Device => ({
  listen: (onBuffer, onEnd) => {
    const burst = setImmediate(() => {
      for (let n = 1; n <= count; n++) onBuffer([n, -n, n * n])
      onEnd()
    })
    return () => clearImmediate(burst)
  }
})
