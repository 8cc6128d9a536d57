/**
 * Gives each fiber a name that is the same in a recording and in its replay. Fiber IDs differ from run to run, so the
 * name is the fiber's fork path: `/` is the program's first fiber, `/0/` and `/1/` are its children, and `/1/0/` is the
 * first child of `/1/`.
 *
 * A sample is the recorded outcome of one effect. A replay hands the samples out in their recorded order, and uses the
 * fork path only to check that the same fiber is asking as in the recording.
 *
 * A replay may fork fewer fibers than the recording did. For example, the recording forks a fiber to fill a cache,
 * which is still full when the replay runs. If that fiber kept the name `/0/`, the next child would be `/1/` in the
 * recording but `/0/` in the replay. To keep later names the same in both runs, `startChild` and `endChild` reuse the
 * numbers of fibers that have ended.
 */
import type { Duration } from "effect/Duration"
import type { Wait } from "./turnOrder.ts"

/** What a recording or a replay knows about one of the program's fibers. */
export interface FiberState {
  readonly forkPath: string
  readonly parent?: FiberState
  /** The number that the fiber's next child gets. */
  nextChild: number
  /** Whether the fiber has called `Replay.sample`. */
  hasSampled?: boolean
  /** Set while the fiber is paused on a promise, a `Deferred` or the like. See turnScheduler.ts. */
  currentWait?: Wait | undefined
  /** The fiber's next sleep of this length ends at once. A replay sets this to skip the delay before a retry. */
  sleepToSkip?: Duration | undefined
}

const childPath = (parent: FiberState, index: number) => `${parent.forkPath}${index}/`

/**
 * Names a new child of `parent`. If the parent is the only fiber alive, its children are numbered from 0 again, so the
 * new names do not depend on how many fibers came before. The earlier fibers have ended and have had all their samples,
 * so a new fiber cannot be confused with one of them.
 */
export const startChild = (parent: FiberState, isParentAlone: boolean): FiberState => {
  if (isParentAlone) parent.nextChild = 0
  return { forkPath: childPath(parent, parent.nextChild++), parent, nextChild: 0 }
}

/**
 * Called when a fiber ends. Other fibers may still be running, so its number is reused only in the simplest case: it is
 * its parent's latest child, and it neither called `Replay.sample` nor forked. No sample is then recorded under its
 * name.
 */
export const endChild = ({ forkPath, hasSampled, nextChild, parent }: FiberState): void => {
  if (!parent || hasSampled || nextChild > 0) return
  if (forkPath === childPath(parent, parent.nextChild - 1)) parent.nextChild--
}
