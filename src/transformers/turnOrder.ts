/**
 * Makes a replay resume its fibers in the order in which the recording did. turnQueue.ts asks this file which paused
 * fiber to resume next. Each such pause is called a wait, and the resumption that ends it is a turn.
 *
 * The order matters because of samples, the outcomes that the recording stores. They are numbered as they are
 * requested, and a replay hands out those of each name in that order. Suppose that fibers A and B each pause and then
 * roll a die. In the recording B resumes first, so sample 0 is B's roll and sample 1 is A's. The replay must resume B
 * first too.
 *
 * Sometimes a replay cannot follow the recorded order, which is called a deviation. Two things can then go wrong:
 *
 * - The wrong fiber asks for a sample, as when A asks for B's roll. Replay.ts notices that by itself, and aborts.
 * - The right fiber asks, but it is doing different work. Suppose that A and B take files from a shared list, and
 *   sample the size of each. A may now have the file that B had in the recording, and so get another file's size.
 *
 * Replay.ts cannot see the second case. So this file reports which samples are in doubt after a deviation, and
 * Replay.ts decides whether to abort.
 *
 * Below, the sample count is the number of samples that have been requested so far.
 */

/** One pause of one fiber. */
export interface Wait {
  /**
   * The fiber and the kind of pause, which are the same in every run. For example, every sleep in the first fiber that
   * the program forks has the key `/0/sleep`.
   */
  readonly key: string
  /** The sample count when the program last went from one fiber to several. No earlier sample can be mixed up. */
  readonly samplesAtFork: number
  /** The sample count when the fiber paused. */
  readonly samplesAtStart: number
}

/** A wait as it was recorded when its fiber resumed. */
export interface Turn extends Wait {
  /** The sample count when the fiber resumed. */
  readonly samplesAtResume: number
  /** The value of `Progress.newWaitKeys` when the fiber resumed. */
  readonly newWaitKeys: string
}

/** How far a run has got. turnQueue.ts keeps this up to date. */
export interface Progress {
  /** The keys of the waits that are still going on, such as a sleep whose timer has not fired. */
  readonly waiting: Set<string>
  /** The waits that are over, and whose fibers can be resumed, by key. The oldest is first. */
  readonly ready: Map<string, readonly [Wait, resume: () => void]>
  sampleCount: number
  /** The joined keys of the waits that started since the last turn began: a fingerprint of what that turn did. */
  newWaitKeys: string
}

/** The turns of a recording, and what a replay does if it cannot follow them. */
export interface RecordedOrder {
  readonly turns: ReadonlyArray<Turn>
  /** How long to hold the other fibers back for one turn, before giving up on the recorded order. */
  readonly timeoutMillis: number
  /**
   * Reports a deviation. The samples from number `from` up to, but not including, `to` are in doubt. It is called even
   * if that range is empty, because Replay.ts has one more check to make after any deviation.
   */
  readonly onDeviation: (from: number, to: number) => void
}

export interface OrderFollower {
  /** Returns the next recorded turn, `"hold"` if its fiber is not ready yet, or `"any"` if no turns are left. */
  readonly next: () => Turn | "hold" | "any"
  /** Gives up on the remaining turns, and reports a deviation if there are any. */
  readonly abandon: () => void
}

export const followOrder = ({ onDeviation, turns }: RecordedOrder, progress: Progress): OrderFollower => {
  let index = 0
  let skippedPrevious = false

  /**
   * Takes the turn. It first compares the waits that the previous turn started with the recorded ones. If they differ,
   * the fibers have behaved differently, and every sample since they were forked is in doubt.
   */
  const take = (turn: Turn) => {
    // After a skipped turn the waits are bound to differ, and `skip` has already reported that.
    if (!skippedPrevious && progress.newWaitKeys !== turn.newWaitKeys)
      onDeviation(turn.samplesAtFork, Infinity)
    skippedPrevious = false
    index++
    return turn
  }

  /**
   * Skips a turn whose pause did not happen in the replay. That has two possible causes:
   *
   * - The fiber had no need to pause, as when it finds a cache full that the recording had to fill. This is harmless.
   * - An earlier mix-up gave the fiber different work. The samples from the fork up to the pause are then in doubt.
   *
   * The two cannot be told apart for certain, so this uses a heuristic. It assumes the harmless cause only if the fiber
   * went on to take the samples that it took after this pause in the recording.
   */
  const skip = ({ samplesAtFork, samplesAtResume, samplesAtStart }: Turn) => {
    // If the recorded turn took samples 4 and 5, then `samplesAtResume` is 4 and `samplesAtNextTurn` is 6.
    const samplesAtNextTurn = turns[index + 1]?.samplesAtResume ?? Infinity
    const tookThemAgain = samplesAtNextTurn > samplesAtResume && progress.sampleCount >= samplesAtNextTurn
    // In the harmless case, the range is empty.
    onDeviation(samplesAtFork, tookThemAgain ? samplesAtFork : samplesAtStart)
    skippedPrevious = true
    index++
  }

  return {
    next: () => {
      for (let turn = turns[index]; turn; turn = turns[index]) {
        if (progress.ready.has(turn.key)) return take(turn)
        // Hold the other fibers back while this one is still paused. But keys repeat: if the replay has already handed
        // out samples that come after this turn, the fiber has left this pause out, and is now in a later one.
        const isLaterPause = progress.sampleCount > turn.samplesAtResume
        if (progress.waiting.has(turn.key) && !isLaterPause) return "hold"
        skip(turn)
      }
      return "any"
    },
    abandon: () => {
      const missedTurn = turns[index]
      index = Infinity
      if (missedTurn) onDeviation(missedTurn.samplesAtFork, Infinity)
    }
  }
}
