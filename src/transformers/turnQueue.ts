/**
 * The queue that decides which fiber of a recorded or replayed program continues next. It uses three terms:
 *
 * - A sample is an effect whose outcome the recording stores for the replay, such as reading the clock.
 * - A wait is a pause of one fiber, for a sample, a sleep, a promise or the like. `turns.ts` reports each wait. When
 *   the wait ends, its fiber joins this queue.
 * - A turn is the resumption of one queued fiber. While recording, the queue resumes fibers in the order in which they
 *   join it, and saves that order. In a replay, it resumes them in the saved order.
 *
 * For example, a program forks the fibers `/0/` and `/1/`, and each asks for a sample. That starts the waits
 * `/0/sample` and `/1/sample`. If the second sample arrives first, the recorded turns are `/1/sample`, `/0/sample`.
 * In the replay both samples arrive at once, so `/0/` joins the queue first, but stays there until `/1/` has run.
 *
 * Turns are recorded and enforced only while the program has more than one fiber.
 *
 * A replay may be unable to follow the saved order, which is called a deviation. It must then work out which samples
 * could now reach the wrong fiber. For that, samples are numbered in the order in which they are requested, and each
 * turn stores how many had been requested at three moments: when the program became concurrent, when the wait started,
 * and when the fiber resumed. In the example, both turns have `samplesAtFork: 0` and `samplesAtResume: 2`, so a
 * deviation there could swap the samples numbered 0 and 1.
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
   * Called for each deviation. The samples numbered from `from` up to, but not including, `to` may now be requested in
   * a different order. `to` is 0 if none can be.
   *
   * `Replay` aborts if one of those samples has a name that several fibers use, because it could reach the wrong fiber.
   * It also aborts if a sample from number `from` on was interrupted in the recorded run, for example by a timeout,
   * because it then cannot tell when to interrupt that sample.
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
  readonly noteConcurrency: () => void
  readonly startWait: (key: string) => Wait
  /** Ends a wait, and queues its fiber. `resume` is called when the fiber's turn comes. */
  readonly enqueue: (wait: Wait, resume: () => void) => void
  /**
   * Forgets a wait that another fiber ended during its turn, for example by completing a `Deferred`. The woken fiber
   * runs within that turn, and needs none of its own.
   */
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
  let turnIndex = 0
  let skippedPrevious = false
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
    const missedTurn = order?.turns[turnIndex]
    turnIndex = Infinity
    if (missedTurn) order.onDeviation(missedTurn.samplesAtFork, Infinity)
    clearTimeout(deadlockTimer)
    schedule()
  }

  /**
   * Chooses the wait that a replay resumes next, or returns `undefined` if it may resume none yet. `expected` is the
   * next recorded turn. Its wait is in one of three states: it has ended, it is still going on, or it never started in
   * the replay.
   */
  const nextInOrder = ({ onDeviation, timeoutMillis, turns }: RecordedOrder) => {
    for (; ; turnIndex++) {
      const expected = turns[turnIndex]
      if (!expected) return oldestReadyWait()
      if (readyWaits.has(expected.key)) {
        // The wait has ended. After a skipped turn the new waits are expected to differ, so they are not compared.
        const startedDifferentWaits = !skippedPrevious && newWaitKeys !== expected.newWaitKeys
        if (startedDifferentWaits) onDeviation(expected.samplesAtFork, Infinity)
        skippedPrevious = false
        turnIndex++
        return readyWaits.get(expected.key)
      }
      if (waitingKeys.has(expected.key) && sampleCount <= expected.samplesAtResume) {
        // The wait is still going on, and the replay has requested no more samples than the recording had when this
        // turn began. So hold the queued fibers back until it ends. Holding them could cause a deadlock, for example if
        // the waiting fiber awaits a promise that a queued fiber has to resolve. The timer breaks such a deadlock.
        deadlockTimer ??= setTimeout(abandonOrder, timeoutMillis)
        return undefined
      }
      // The wait never started, or the replay has run past this turn, so skip the turn. For example, the recorded run
      // waited for a value, but the replay finds that value in a cache.
      //
      // In the recording the fiber paused here. Now it does not, so it may take a sample that belongs to another fiber.
      // The samples at risk are those from `samplesAtFork` up to `samplesAtStart`.
      //
      // That risk has passed if the fiber already has its own samples. Suppose that the recorded turn requested the
      // samples 2 and 3, and the replay has already requested four samples. Each request was checked against its fiber
      // when it was made, so report an empty range.
      const samplesAfterTurn = turns[turnIndex + 1]?.samplesAtResume ?? Infinity
      const isCaughtUp = expected.samplesAtResume < samplesAfterTurn && samplesAfterTurn <= sampleCount
      onDeviation(expected.samplesAtFork, isCaughtUp ? 0 : expected.samplesAtStart)
      skippedPrevious = true
    }
  }

  const runTurns = () => {
    for (let count = 0; count < TURNS_PER_TASK; count++) {
      const next = order && orderMatters() && readyWaits.size > 0 ? nextInOrder(order) : oldestReadyWait()
      // Check for an abort after calling `nextInOrder`, because that call can trigger one.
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
    noteConcurrency: () => (samplesAtFork = sampleCount),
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
