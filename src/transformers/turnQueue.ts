/**
 * The queue that decides which fiber of a recorded or replayed program continues next. It uses three terms:
 *
 * - A sample is an effect whose outcome the recording stores for the replay, such as reading the clock.
 * - A wait is a pause of one fiber, for a sample, a sleep, a promise or the like. `turns.ts` reports each wait. When
 *   the wait ends, its fiber joins this queue.
 * - A turn is the resumption of one queued fiber. A recording gives turns first come, first served, and notes their
 *   order. A replay gives turns in that order.
 *
 * For example, a program forks the fibers `/0/` and `/1/`, and each asks for a sample. That starts the waits
 * `/0/sample` and `/1/sample`. If the second sample arrives first, the recorded turns are `/1/sample`, `/0/sample`.
 * In the replay both samples arrive at once, so `/0/` joins the queue first, but stays there until `/1/` has run.
 *
 * Turns are recorded and enforced only while the program has more than one fiber.
 *
 * The queue measures progress by counting the samples that the program has asked for. In the example, the count is 0
 * when the program forks, and 2 when each fiber resumes. So both turns have `samplesAtFork: 0` and
 * `samplesAtResume: 2`, and the samples in between are those numbered 0 and 1.
 */
import type { SchedulerDispatcher } from "effect/Scheduler"

/** One pause of one fiber. */
export interface Wait {
  /** Identifies the wait in every run. It is usually the fiber's path in the tree of forks and a kind: `/0/sleep`. */
  readonly key: string
  /** The sample count when the program last went from one fiber to several. */
  readonly samplesAtFork: number
  /** The sample count when the wait started. */
  readonly samplesAtStart: number
}

/** A recorded wait whose fiber got a turn. */
export interface Turn extends Wait {
  /** The sample count when the turn began. */
  readonly samplesAtResume: number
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
   * Called when the replay's waits differ from the recorded ones. The difference may affect the samples numbered from
   * `from` up to, but not including, `to`. If `to` is 0, there are no such samples.
   *
   * `Replay` aborts if one of those samples depends on the order. It also aborts if the recording interrupted any
   * sample from `from` on, by a timeout for example, because only the order says when to interrupt it.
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
  let samplesAtFork = 0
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
  // scheduled tasks run and then advances the time. It would not wait for an older task, so the time could advance
  // before the woken fiber had its turn.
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
    if (missedTurn) order.onDeviation(missedTurn.samplesAtFork, Infinity)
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
        if (startedDifferentWaits) onDeviation(dueTurn.samplesAtFork, Infinity)
        hasSkippedTurn = false
        dueTurnIndex++
        return readyWaits.get(dueTurn.key)
      }
      if (waitingKeys.has(dueTurn.key) && sampleCount <= dueTurn.samplesAtResume) {
        // The wait is still going on, and the replay has asked for no more samples than the recording had by this turn.
        // So hold the queued fibers back until it ends. Holding them could cause a deadlock, for example if the waiting
        // fiber awaits a promise that a queued fiber has to resolve. The timer breaks such a deadlock.
        deadlockTimer ??= setTimeout(abandonOrder, timeoutMillis)
        return undefined
      }
      // Either the wait never started, or the replay's sample count has already passed that of this turn. So skip the
      // turn. A wait may never start because the program has cached the value that it waited for in the recording.
      //
      // A fiber that no longer waits may overtake fibers that were already waiting for their samples. Those samples
      // were asked for between the fork and the start of the skipped wait, so that is the range to report.
      //
      // There is nothing to report if the fiber has already done this turn's work without waiting. That shows in the
      // count: the recorded turn asked for samples, and the replay has already asked for them too.
      const samplesAfterTurn = turns[dueTurnIndex + 1]?.samplesAtResume ?? Infinity
      const isWorkDone = dueTurn.samplesAtResume < samplesAfterTurn && samplesAfterTurn <= sampleCount
      onDeviation(dueTurn.samplesAtFork, isWorkDone ? 0 : dueTurn.samplesAtStart)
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
      if (!order && orderMatters()) recorded.push({ ...wait, samplesAtResume: sampleCount, newWaitKeys })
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
    startConcurrency: () => (samplesAtFork = sampleCount),
    startWait: (key) => {
      waitingKeys.add(key)
      if (orderMatters()) newWaitKeys += key
      return { key, samplesAtFork, samplesAtStart: sampleCount }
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
