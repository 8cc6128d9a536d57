/**
 * The queue that decides which fiber of a recorded or replayed program continues next. `turns.ts` reports each wait:
 * a pause of one fiber, for a sample, a sleep, a promise or the like. When a wait ends, its fiber joins this queue.
 * To resume one queued fiber is to give it a turn. A recording gives turns first come, first served, and notes their
 * order. A replay gives turns in that order. (A sample is an effect whose outcome the recording stores for the replay.)
 *
 * For example, a program forks the fibers `/0/` and `/1/`, and each asks for a sample. That starts the waits
 * `/0/sample` and `/1/sample`. If the second sample arrives first, the recorded turns are `/1/sample`, `/0/sample`.
 * In the replay both samples arrive at once, so `/0/` joins the queue first, but stays there until `/1/` has run.
 *
 * Turns are recorded and enforced only while the program has more than one fiber.
 *
 * The fields `concurrentSince`, `startedAt` and `resumedAt` are moments. A moment is not a time, but the number of
 * samples that the program has asked for so far. In the example, both turns have `concurrentSince: 0` and
 * `resumedAt: 2`, and between those moments the program asked for the samples numbered 0 and 1.
 */
import type { SchedulerDispatcher } from "effect/Scheduler"

/** One pause of one fiber. */
export interface Wait {
  /** Identifies the wait in every run. It is usually the fiber's path in the tree of forks and a kind: `/0/sleep`. */
  readonly key: string
  /** The last moment before the wait at which the program went from one fiber to several. */
  readonly concurrentSince: number
  readonly startedAt: number
}

/** A recorded wait, with the moment at which its fiber got a turn. */
export interface Turn extends Wait {
  readonly resumedAt: number
  /** The keys of the waits that started since the previous turn, joined. A replay must start the same waits. */
  readonly newWaitKeys: string
}

/** The turns of a recording, and what a replay does if it cannot follow them. */
export interface RecordedOrder {
  readonly turns: ReadonlyArray<Turn>
  /** How long to wait for one turn before the replay stops enforcing the recorded order. */
  readonly timeoutMillis: number
  /**
   * Called when the replay's waits differ from the recorded ones. The difference may affect the samples numbered
   * from `from` up to, but not including, `to`.
   */
  readonly onDeviation: (from: number, to: number) => void
}

export interface TurnQueue {
  /** The turns recorded so far. It stays empty in a replay. */
  readonly recorded: ReadonlyArray<Turn>
  /** Whether a fiber is taking its turn at this moment. It is false between turns, as when a timer's callback runs. */
  readonly isInTurn: () => boolean
  readonly countSample: () => void
  /** Notes that the program goes from one fiber to several. */
  readonly startConcurrency: () => void
  readonly startWait: (key: string) => Wait
  /** Ends a wait, and queues its fiber. `resume` is called when the fiber's turn comes. */
  readonly enqueue: (wait: Wait, resume: () => void) => void
  /** Forgets a wait whose fiber continued during another fiber's turn, and so needs no turn of its own. */
  readonly cancel: (wait: Wait) => void
  /** Gives a turn to each queued fiber that is due. */
  readonly runTurns: () => void
  /** Calls `runTurns` in a later task. */
  readonly schedule: () => void
  /** Interrupts the program before its next turn, unless the queue is closed. */
  readonly abort: () => void
  /** Stops recording turns or enforcing their order. From now on, fibers resume in the order in which they queue. */
  readonly close: () => void
}

/** The event loop gets to run after this many turns. */
const TURNS_PER_TASK = 128

/** Creates the queue for one run. With `order` the run is a replay, and without it a recording. */
export const makeTurnQueue = (
  dispatcher: SchedulerDispatcher,
  isConcurrent: () => boolean,
  interruptProgram: () => void,
  order: RecordedOrder | undefined
): TurnQueue => {
  // A wait is in `waitingKeys` until it ends, and then in `readyWaits` until its turn.
  const waitingKeys = new Set<string>()
  const readyWaits = new Map<string, readonly [Wait, resume: () => void]>()
  const recorded: Array<Turn> = []
  let state: "open" | "aborting" | "closed" = "open"
  let sampleCount = 0
  let concurrentSince = 0
  let newWaitKeys = ""
  let inTurn = false
  let latestTask: object | undefined

  // Only a replay uses these three.
  let dueTurnIndex = 0
  let hasSkippedTurn = false
  let deadlockTimer: ReturnType<typeof setTimeout> | undefined

  const orderMatters = () => state === "open" && isConcurrent()
  const oldestReadyWait = () => readyWaits.values().next().value

  // Schedules `runTurns` in a new task, which replaces any pending one. The task must be new because `TestClock`, when
  // it wakes a fiber, waits only for the tasks scheduled from then on before it advances the time.
  const schedule = () => {
    if (inTurn) return
    const task = {}
    latestTask = task
    dispatcher.scheduleTask(() => task === latestTask && runTurns(), 0)
  }

  /** Stops enforcing the recorded order. If turns remain in it, that is a deviation. */
  const abandonOrder = () => {
    const missedTurn = order?.turns[dueTurnIndex]
    dueTurnIndex = Infinity
    if (missedTurn) order.onDeviation(missedTurn.concurrentSince, Infinity)
    clearTimeout(deadlockTimer)
    schedule()
  }

  /**
   * Chooses the wait that a replay resumes next, or returns `undefined` if it may resume none yet. The wait of the next
   * recorded turn is in one of three states: it has ended, it is still going on, or the replay does not have it.
   */
  const nextInOrder = ({ onDeviation, timeoutMillis, turns }: RecordedOrder) => {
    for (; ; dueTurnIndex++) {
      const dueTurn = turns[dueTurnIndex]
      if (!dueTurn) return oldestReadyWait()
      if (readyWaits.has(dueTurn.key)) {
        // The wait has ended. After a skipped turn the new waits are expected to differ, so they are not compared.
        const startedDifferentWaits = !hasSkippedTurn && newWaitKeys !== dueTurn.newWaitKeys
        if (startedDifferentWaits) onDeviation(dueTurn.concurrentSince, Infinity)
        hasSkippedTurn = false
        dueTurnIndex++
        return readyWaits.get(dueTurn.key)
      }
      if (waitingKeys.has(dueTurn.key) && sampleCount <= dueTurn.resumedAt) {
        // The wait is still going on, and the replay has not passed the moment of its turn. So resume no other fiber
        // yet. That could deadlock, for example if this fiber awaits a promise that a queued fiber has to resolve. The
        // timer breaks such a deadlock.
        deadlockTimer ??= setTimeout(abandonOrder, timeoutMillis)
        return undefined
      }
      // The replay does not have this wait, for example because the program has cached the value that it waited for.
      // So skip the turn. Without the wait, its fiber may overtake other fibers whose samples were already under way.
      // Those are the samples from `concurrentSince` to the start of the wait, so report that range.
      const followingTurnAt = turns[dueTurnIndex + 1]?.resumedAt ?? Infinity
      // An exception: the fiber asked for samples in this turn, and the replay has already asked for them all. Then the
      // fiber has done the same work without waiting, and no sample is affected. The deviation is still reported, with
      // an empty range, because `Replay` also checks for samples that were interrupted.
      const onlyDelayedSamples = dueTurn.resumedAt < followingTurnAt && followingTurnAt <= sampleCount
      onDeviation(dueTurn.concurrentSince, onlyDelayedSamples ? 0 : dueTurn.startedAt)
      hasSkippedTurn = true
    }
  }

  const runTurns = () => {
    for (let count = 0; count < TURNS_PER_TASK; count++) {
      const next = order && orderMatters() && readyWaits.size > 0 ? nextInOrder(order) : oldestReadyWait()
      // This check comes second, because a deviation that `nextInOrder` reports can abort the replay.
      if (state === "aborting") {
        close()
        return interruptProgram()
      }
      if (!next) return
      const [wait, resume] = next
      readyWaits.delete(wait.key)
      if (!order && orderMatters()) recorded.push({ ...wait, resumedAt: sampleCount, newWaitKeys })
      newWaitKeys = ""
      clearTimeout(deadlockTimer)
      deadlockTimer = undefined
      inTurn = true
      resume()
      inTurn = false
    }
    schedule()
  }

  const close = () => {
    state = "closed"
    abandonOrder()
  }

  return {
    recorded,
    runTurns,
    schedule,
    close,
    isInTurn: () => inTurn,
    countSample: () => sampleCount++,
    startConcurrency: () => (concurrentSince = sampleCount),
    startWait: (key) => {
      waitingKeys.add(key)
      if (orderMatters()) newWaitKeys += key
      return { key, concurrentSince, startedAt: sampleCount }
    },
    enqueue: (wait, resume) => {
      waitingKeys.delete(wait.key)
      readyWaits.set(wait.key, [wait, resume])
      schedule()
    },
    cancel: ({ key }) => waitingKeys.delete(key) || readyWaits.delete(key),
    abort: () => {
      if (state === "open") state = "aborting"
      schedule()
    }
  }
}
