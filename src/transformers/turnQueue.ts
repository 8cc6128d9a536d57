/**
 * The queue through which `Replay` resumes a program's paused fibers, one at a time. A wait is one pause of one fiber,
 * such as a sleep. When the wait is over, the fiber joins this queue. Its turn is the moment when the queue resumes it.
 *
 * While recording, the queue resumes the fibers in the order in which they join it, and saves that order. In a replay,
 * it resumes them in the saved order (see turnOrder.ts). For example, fibers A and B each await a promise. In the
 * recording B's promise settles first. If A's settles first in the replay, A stays in the queue until B has had its
 * turn.
 *
 * The order is saved and enforced only while the program has more than one fiber. With each turn, the queue also saves
 * how many samples (recorded outcomes) have been requested and which waits have started. It does not use those facts
 * itself. turnOrder.ts explains them, and uses them to notice if a replay goes astray.
 */
import type { SchedulerDispatcher } from "effect/Scheduler"
import { followOrder, type Progress, type RecordedOrder, type Turn, type Wait } from "./turnOrder.ts"

export interface TurnQueue {
  /** The turns recorded so far. It stays empty in a replay. */
  readonly recorded: ReadonlyArray<Turn>
  /** Whether a fiber is taking its turn at this moment. It is false between turns, as when a timer's callback runs. */
  readonly isInTurn: () => boolean
  /** Counts a call of `Replay.sample`, which records or replays the outcome of one effect. */
  readonly countSample: () => void
  /**
   * Call this whenever the program goes from one fiber to several. Until then no sample could have gone to the wrong
   * fiber, so a replay that later goes astray need not doubt those samples.
   */
  readonly noteConcurrencyStart: () => void
  /**
   * Notes that a fiber has paused. `key` identifies the pause in every run: `/0/sleep` is a sleep in the first fiber
   * that the program forks.
   */
  readonly startWait: (key: string) => Wait
  /** Ends a wait, and queues its fiber. `resume` is called when the fiber's turn comes. */
  readonly enqueue: (wait: Wait, resume: () => void) => void
  /**
   * Saves a place in the queue for a fiber that has woken, before the function that resumes it is known. A later
   * `enqueue` of the same wait fills that place. If the turn comes before that `enqueue`, the turn is empty, and the
   * fiber is queued again.
   */
  readonly reserve: (wait: Wait) => void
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
  const progress: Progress = { waiting: new Set(), ready: new Map(), sampleCount: 0, newWaitKeys: "" }
  const { ready, waiting } = progress
  // Only a replay has a follower, which says whose turn is next in the recorded order.
  const follower = order && followOrder(order, progress)
  const recorded: Array<Turn> = []
  let state: "open" | "aborting" | "closed" = "open"
  let samplesAtFork = 0
  let inTurn = false
  let latestTask = 0
  let deadlockTimer: ReturnType<typeof setTimeout> | undefined

  const orderMatters = () => state === "open" && isConcurrent()

  const schedule = () => {
    // During a turn, `runTurns` is running already.
    if (inTurn) return
    // Schedule a new task even if one is pending, and let the old one do nothing. This matters in tests that use
    // Effect's `TestClock`. When that clock has woken a fiber, it waits only for newly scheduled tasks before it
    // advances. If we relied on the old task, the clock could advance before the fiber has had its turn.
    const task = ++latestTask
    dispatcher.scheduleTask(() => task === latestTask && runTurns(), 0)
  }

  const abandonOrder = () => {
    follower?.abandon()
    clearTimeout(deadlockTimer)
    schedule()
  }

  /** Returns the queued fiber to resume next, or `undefined` if none may be resumed yet. */
  const chooseNext = () => {
    const oldest = ready.values().next().value
    if (!oldest || !follower || !orderMatters()) return oldest
    const turn = follower.next()
    // "any" means that no recorded turns are left, and "hold" that the fiber whose turn it is has not woken yet.
    if (turn === "any") return oldest
    if (turn !== "hold") return ready.get(turn.key)
    // Holding the queued fibers back can deadlock: the fiber whose turn it is may await a promise that one of them has
    // to resolve. So give up on the recorded order if the turn takes too long to come.
    deadlockTimer ??= setTimeout(abandonOrder, order?.timeoutMillis)
    return undefined
  }

  const runTurns = () => {
    for (let count = 0; count < TURNS_PER_TASK; count++) {
      const next = chooseNext()
      // This check comes second, because `follower.next` may report a deviation, which can make Replay.ts call `abort`.
      if (state === "aborting") {
        close()
        return interruptProgram()
      }
      if (!next) return
      const [wait, resume] = next
      const { newWaitKeys, sampleCount } = progress
      if (!order && orderMatters()) recorded.push({ ...wait, samplesAtResume: sampleCount, newWaitKeys })
      ready.delete(wait.key)
      progress.newWaitKeys = ""
      clearTimeout(deadlockTimer)
      deadlockTimer = undefined
      inTurn = true
      resume()
      inTurn = false
    }
    schedule()
  }

  const enqueue: TurnQueue["enqueue"] = (wait, resume) => {
    waiting.delete(wait.key)
    ready.set(wait.key, [wait, resume])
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
    countSample: () => progress.sampleCount++,
    noteConcurrencyStart: () => (samplesAtFork = progress.sampleCount),
    startWait: (key) => {
      waiting.add(key)
      if (orderMatters()) progress.newWaitKeys += key
      return { key, samplesAtFork, samplesAtStart: progress.sampleCount }
    },
    enqueue,
    reserve: (wait) => enqueue(wait, () => {}),
    cancel: ({ key }) => waiting.delete(key) || ready.delete(key),
    abort: () => {
      if (state === "open") state = "aborting"
      schedule()
    }
  }
}
