/**
 * The queue of fibers whose waits have ended. A recording resumes them in the order in which they joined the queue,
 * and a replay resumes them in the recorded order.
 *
 * Order matters only during a phase, which lasts from a fork until the program has a single fiber again.
 * Time is counted in samples: `now` and each field ending in `At` hold the number of samples that the program had
 * asked for by that moment.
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
  /** The keys of the waits that started since the previous turn. A replay checks that it started the same waits. */
  readonly precededBy: string
}

/** The order that a replay follows. */
export interface Plan {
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
  readonly isInTurn: () => boolean
  readonly countSample: () => void
  readonly startPhase: () => void
  readonly startWait: (key: string) => Wait
  /** Ends a wait. `resume` is called when its turn comes. */
  readonly enqueue: (wait: Wait, resume: () => void) => void
  /** Forgets a wait whose fiber continued during another fiber's turn, and so needs no turn of its own. */
  readonly cancel: (wait: Wait) => void
  /** Runs the turns that are due now. `schedule` runs them in a later task instead. */
  readonly runTurns: () => void
  readonly schedule: () => void
  /** Interrupts the program before its next turn, unless the queue is closed. */
  readonly abort: () => void
  /** Stops recording turns or following the plan. From now on, fibers resume in the order in which they queue. */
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
  const waitingKeys = new Set<string>()
  const readyWaits = new Map<string, readonly [Wait, resume: () => void]>()
  const recorded: Array<Turn> = []
  let state: "open" | "aborting" | "closed" = "open"
  let now = 0
  let phaseStartedAt = 0
  let precededBy = ""
  let cursor = 0
  let hasSkippedTurn = false
  let inTurn = false
  let latestTask: object | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  const isOrdered = () => state === "open" && isConcurrent()

  // Schedules `runTurns`. Each call replaces any pending task with a new one: when `TestClock` wakes a fiber, it waits
  // only for the tasks that this wake-up schedules, and would not wait for an older task.
  const schedule = () => {
    if (inTurn) return
    const task = (latestTask = {})
    dispatcher.scheduleTask(() => task === latestTask && runTurns(), 0)
  }

  const leavePlan = () => {
    const missedTurn = plan?.turns[cursor]
    cursor = Infinity
    if (missedTurn) plan.onDeviation(missedTurn.phaseStartedAt, Infinity)
    clearTimeout(timer)
    schedule()
  }

  const nextInPlan = ({ onDeviation, timeoutMillis, turns }: Plan) => {
    for (let dueTurn; (dueTurn = turns[cursor]); cursor++) {
      if (readyWaits.has(dueTurn.key)) {
        if (!hasSkippedTurn && precededBy !== dueTurn.precededBy)
          onDeviation(dueTurn.phaseStartedAt, Infinity)
        hasSkippedTurn = false
        cursor++
        return readyWaits.get(dueTurn.key)
      }
      if (waitingKeys.has(dueTurn.key) && now <= dueTurn.resumedAt) {
        // The fiber whose turn is next is still waiting. Give it a time limit to avoid a deadlock: through something
        // outside the program, it may be waiting for a fiber that this queue holds back.
        timer ??= setTimeout(leavePlan, timeoutMillis)
        return undefined
      }
      // Skip this recorded wait, which the replay does not have, for example because a cache is warm. Skipping can
      // affect only the samples that started before the wait did. If the wait only delayed samples that the replay has
      // already asked for, skipping affects no sample, so the reported range is empty.
      const nextAt = turns[cursor + 1]?.resumedAt ?? Infinity
      onDeviation(dueTurn.phaseStartedAt, dueTurn.resumedAt < nextAt && nextAt <= now ? 0 : dueTurn.startedAt)
      hasSkippedTurn = true
    }
    return readyWaits.values().next().value
  }

  const runTurns = () => {
    for (let count = 0; count < TURNS_PER_TASK; count++) {
      const next =
        plan && isOrdered() && readyWaits.size > 0 ? nextInPlan(plan) : readyWaits.values().next().value
      if (state === "aborting") {
        close()
        return interruptProgram()
      }
      if (!next) return
      const [wait, resume] = next
      readyWaits.delete(wait.key)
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
      waitingKeys.add(key)
      if (isOrdered()) precededBy += key
      return { key, phaseStartedAt, startedAt: now }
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
