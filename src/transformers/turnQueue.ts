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
 * The queue measures progress by counting the samples that the program has asked for. In the example, the count is 0
 * when the program forks, and 2 when each fiber resumes. So both turns have `countAtFork: 0` and `countAtResume: 2`,
 * and the samples in between are those numbered 0 and 1.
 */
import type { SchedulerDispatcher } from "effect/Scheduler"

/** One pause of one fiber. */
export interface Wait {
  /** Identifies the wait in every run. It is usually the fiber's path in the tree of forks and a kind: `/0/sleep`. */
  readonly key: string
  /** The sample count when the program last went from one fiber to several. */
  readonly countAtFork: number
  /** The sample count when the wait started. */
  readonly countAtStart: number
}

/** A recorded wait whose fiber got a turn. */
export interface Turn extends Wait {
  /** The sample count when the turn began. */
  readonly countAtResume: number
  /**
   * The keys of the waits that started since the previous turn began, concatenated. A replay compares them with its
   * own, to notice if its fibers behave differently.
   */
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
  /** Gives turns to the queued fibers, until none is left or a replay has to wait for a fiber that is not queued. */
  readonly runTurns: () => void
  /** Calls `runTurns` in a later task. */
  readonly schedule: () => void
  /** Interrupts the program before its next turn, unless the queue is closed. */
  readonly abort: () => void
  /** Stops recording turns or enforcing their order. From now on, fibers resume in the order in which they queue. */
  readonly close: () => void
}

/** After this many turns in a row, `runTurns` continues in a later task, so that the event loop gets to run. */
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
  let countAtFork = 0
  let newWaitKeys = ""
  let inTurn = false
  let latestTask: object | undefined

  // Only a replay uses these three.
  let dueTurnIndex = 0
  let hasSkippedTurn = false
  let deadlockTimer: ReturnType<typeof setTimeout> | undefined

  const orderMatters = () => state === "open" && isConcurrent()
  const oldestReadyWait = () => readyWaits.values().next().value

  // Schedules `runTurns` in a new task, and makes any pending task do nothing.
  //
  // A pending task cannot be reused, because of Effect's `TestClock`. After that clock wakes a fiber, it lets the newly
  // scheduled tasks run and then advances the time. The clock would not wait for an older task.
  const schedule = () => {
    if (inTurn) return
    const task = {}
    latestTask = task
    dispatcher.scheduleTask(() => task === latestTask && runTurns(), 0)
  }

  /** Stops enforcing the recorded order, and calls `onDeviation` if any recorded turns have not been given yet. */
  const abandonOrder = () => {
    const missedTurn = order?.turns[dueTurnIndex]
    dueTurnIndex = Infinity
    if (missedTurn) order.onDeviation(missedTurn.countAtFork, Infinity)
    clearTimeout(deadlockTimer)
    schedule()
  }

  /**
   * Chooses the wait that a replay resumes next, or returns `undefined` if it may resume none yet. The wait of the next
   * recorded turn is in one of three states: it has ended, it is still going on, or it never started in the replay.
   */
  const nextInOrder = ({ onDeviation, timeoutMillis, turns }: RecordedOrder) => {
    for (; ; dueTurnIndex++) {
      const dueTurn = turns[dueTurnIndex]
      if (!dueTurn) return oldestReadyWait()
      if (readyWaits.has(dueTurn.key)) {
        // The wait has ended. After a skipped turn the new waits are expected to differ, so they are not compared.
        const startedDifferentWaits = !hasSkippedTurn && newWaitKeys !== dueTurn.newWaitKeys
        if (startedDifferentWaits) onDeviation(dueTurn.countAtFork, Infinity)
        hasSkippedTurn = false
        dueTurnIndex++
        return readyWaits.get(dueTurn.key)
      }
      if (waitingKeys.has(dueTurn.key) && sampleCount <= dueTurn.countAtResume) {
        // The wait is still going on, and the replay has asked for no more samples than the recording had by this turn.
        // So hold the queued fibers back until it ends. Holding them could cause a deadlock, for example if the waiting
        // fiber awaits a promise that a queued fiber has to resolve. The timer breaks such a deadlock.
        deadlockTimer ??= setTimeout(abandonOrder, timeoutMillis)
        return undefined
      }
      // Either the wait never started, or the replay's sample count has already passed that of this turn. So skip the
      // turn. A wait may never start because the program has cached the value that it waited for in the recording.
      //
      // Skipping can change the order of fibers. Suppose that in the recording, fiber A asked for a sample, then B
      // waited for a promise, and A resumed first. If B no longer waits, it overtakes A. So tell `onDeviation` which
      // samples the program had asked for between the fork and B's wait: those from `countAtFork` to `countAtStart`.
      const countAtNextTurn = turns[dueTurnIndex + 1]?.countAtResume ?? Infinity
      // The skip is harmless if the fiber has already done this turn's work without waiting. For example, the recorded
      // turn raised the sample count from 2 to 3, and the replay's count is already 3. The range to report is then
      // empty. `onDeviation` is still called, because it also aborts the replay if the recording has an interrupted
      // sample from `countAtFork` on.
      const isHarmless = dueTurn.countAtResume < countAtNextTurn && countAtNextTurn <= sampleCount
      onDeviation(dueTurn.countAtFork, isHarmless ? 0 : dueTurn.countAtStart)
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
      if (!order && orderMatters()) recorded.push({ ...wait, countAtResume: sampleCount, newWaitKeys })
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
    startConcurrency: () => (countAtFork = sampleCount),
    startWait: (key) => {
      waitingKeys.add(key)
      if (orderMatters()) newWaitKeys += key
      return { key, countAtFork, countAtStart: sampleCount }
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
