/**
 * Gives each fiber a name that is the same in a recording and in its replay. Fiber IDs differ from run to run, so the
 * name is the fiber's fork path: `/` is the program's first fiber, `/0/` and `/1/` are its children, and `/1/0/` is the
 * first child of `/1/`.
 *
 * A replay may fork fewer fibers than the recording did. For example, the recording forks a fiber to fill a cache,
 * which is still full when the replay runs. If that fiber kept the name `/0/`, the next child would be `/1/` in the
 * recording but `/0/` in the replay. So it gives its number back when it ends, and the next child is `/0/` in both
 * runs.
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
 * Names a new child of `parent`. If the parent is the only fiber alive, its children are numbered from 0 again. That is
 * safe, because every earlier child has ended, so no two live fibers share a name.
 */
export const startChild = (parent: FiberState, isParentAlone: boolean): FiberState => {
  if (isParentAlone) parent.nextChild = 0
  return { forkPath: childPath(parent, parent.nextChild++), parent, nextChild: 0 }
}

/**
 * Called when a fiber ends. If it is its parent's latest child, and it neither called `Replay.sample` nor forked, then
 * no recorded result belongs to it. (Its pauses may be recorded, but a replay can skip those.) So the parent's next
 * child reuses its number.
 */
export const endChild = ({ forkPath, hasSampled, nextChild, parent }: FiberState): void => {
  if (!parent || hasSampled || nextChild > 0) return
  if (forkPath === childPath(parent, parent.nextChild - 1)) parent.nextChild--
}
