/**
 * The queue of fibers whose waits have ended. A recording takes them as they come, and a replay follows its order.
 *
 * Order matters only during a phase, which lasts from a fork until the program has a single fiber again.
 * A moment in a run is given as the number of samples that the program had asked for by then.
 */
import type { SchedulerDispatcher } from "effect/Scheduler"

/** One wait of one fiber. */
export interface Wait {
  /** The fiber's place and the kind of wait, which are the same in every run. */
  readonly key: string
  readonly phaseStartedAt: number
  readonly startedAt: number
}

/** A wait in a recording. */
export interface Turn extends Wait {
  readonly resumedAt: number
  /** The keys of the waits that started since the previous turn, by which a replay checks that it did the same. */
  readonly precededBy: string
}

/** The order that a replay follows. */
export interface Plan {
  readonly turns: ReadonlyArray<Turn>
  /** How long to wait for one turn before giving up the order. */
  readonly timeoutMillis: number
  /** The replay waited otherwise than recorded, which may affect the samples numbered `from` up to `to`. */
  readonly onDeviation: (from: number, to: number) => void
}

export interface TurnQueue {
  /** The turns so far, unless there is a plan. */
  readonly recorded: ReadonlyArray<Turn>
  readonly isInTurn: () => boolean
  readonly countSample: () => void
  readonly startPhase: () => void
  readonly startWait: (key: string) => Wait
  /** Ends a wait. `resume` is called when its turn comes. */
  readonly enqueue: (wait: Wait, resume: () => void) => void
  /** Forgets a wait whose fiber went on during another's turn, and so needs none of its own. */
  readonly cancel: (wait: Wait) => void
  /** Runs the turns that are due now. `schedule` does so in a later task. */
  readonly runTurns: () => void
  readonly schedule: () => void
  /** Interrupts the program before its next turn, unless the queue is closed. */
  readonly abort: () => void
  /** From now on, fibers take turns as they come, and none is recorded. */
  readonly close: () => void
}

/** The event loop gets to run after this many turns. */
const TURNS_PER_TASK = 128

export const makeTurnQueue = (
  dispatcher: SchedulerDispatcher,
  isConcurrent: () => boolean,
  interruptProgram: () => void,
  plan: Plan | undefined
): TurnQueue => {
  const waiting = new Set<string>()
  const ready = new Map<string, readonly [Wait, resume: () => void]>()
  const recorded: Array<Turn> = []
  let state: "open" | "aborting" | "closed" = "open"
  let now = 0
  let phaseStartedAt = 0
  let precededBy = ""
  let cursor = 0
  let skipped = false
  let inTurn = false
  let latestTask: object | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  const isOrdered = () => state === "open" && isConcurrent()

  // Each call schedules a new task, because `TestClock` waits only for the tasks that its own wake-up schedules.
  const schedule = () => {
    if (inTurn) return
    const task = (latestTask = {})
    dispatcher.scheduleTask(() => task === latestTask && runTurns(), 0)
  }

  const leavePlan = () => {
    const missed = plan?.turns[cursor]
    cursor = Infinity
    if (missed) plan.onDeviation(missed.phaseStartedAt, Infinity)
    clearTimeout(timer)
    schedule()
  }

  const nextInPlan = ({ onDeviation, timeoutMillis, turns }: Plan) => {
    for (let due; (due = turns[cursor]); cursor++) {
      if (ready.has(due.key)) {
        if (!skipped && precededBy !== due.precededBy) onDeviation(due.phaseStartedAt, Infinity)
        skipped = false
        cursor++
        return ready.get(due.key)
      }
      if (waiting.has(due.key) && now <= due.resumedAt) {
        // The fiber that is due may be waiting, through something outside the program, for one in the queue.
        timer ??= setTimeout(leavePlan, timeoutMillis)
        return undefined
      }
      // The replay lacks this wait, as when a cache is warm. That cannot harm the samples that started after it,
      // and harms none if it only delayed samples that the replay has already asked for.
      const nextAt = turns[cursor + 1]?.resumedAt ?? Infinity
      onDeviation(due.phaseStartedAt, due.resumedAt < nextAt && nextAt <= now ? 0 : due.startedAt)
      skipped = true
    }
    return ready.values().next().value
  }

  const runTurns = () => {
    for (let count = 0; count < TURNS_PER_TASK; count++) {
      const next = plan && isOrdered() && ready.size > 0 ? nextInPlan(plan) : ready.values().next().value
      if (state === "aborting") {
        close()
        return interruptProgram()
      }
      if (!next) return
      const [wait, resume] = next
      ready.delete(wait.key)
      if (!plan && isOrdered()) recorded.push({ ...wait, resumedAt: now, precededBy })
      precededBy = ""
      clearTimeout(timer)
      timer = undefined
      inTurn = true
      resume()
      inTurn = false
    }
    schedule()
  }

  const close = () => {
    state = "closed"
    leavePlan()
  }

  return {
    recorded,
    runTurns,
    schedule,
    close,
    isInTurn: () => inTurn,
    countSample: () => now++,
    startPhase: () => (phaseStartedAt = now),
    startWait: (key) => {
      waiting.add(key)
      if (isOrdered()) precededBy += key
      return { key, phaseStartedAt, startedAt: now }
    },
    enqueue: (wait, resume) => {
      waiting.delete(wait.key)
      ready.set(wait.key, [wait, resume])
      schedule()
    },
    cancel: ({ key }) => waiting.delete(key) || ready.delete(key),
    abort: () => {
      if (state === "open") state = "aborting"
      schedule()
    }
  }
}
