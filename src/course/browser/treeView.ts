/**
 * Draws the directory tree on the `count-entries` page, where the reader steps through a run. Each entry has a badge
 * for each file system call made on it so far, and buttons that lock or remove it.
 */
import * as Result from "effect/Result"
import { element } from "./dom.ts"
import type { TraceStep } from "./trace.ts"
import { childrenOf, parentOf, remove, root, toggleLock, type Tree } from "./tree.ts"

/** Replaces the tree. `focusId` is the id of the element that gets the keyboard focus after the redraw. */
export type Edit = (tree: Tree, focusId: string) => void

/** The path that a step is about, if any. A `Tell` logs a folder's path and its number of entries. */
const pathOf = (step: TraceStep | undefined) => {
  if (step?._tag === "Call") return step.path
  return step?._tag === "Tell" ? step.count[0] : undefined
}

/** `past` is the steps of the run, up to and including the current one. */
export const treeView = (tree: Tree, past: ReadonlyArray<TraceStep>, edit: Edit): HTMLElement => {
  const calls = past.filter((step) => step._tag === "Call")
  const currentPath = pathOf(past.at(-1))
  const lockId = (path: string) => `lock-${encodeURIComponent(path)}`

  const drawEntry = (path: string): HTMLElement => {
    const kind = tree.get(path)
    const callsOnPath = calls.filter((call) => call.path === path)
    const badges = callsOnPath.map(({ method, outcome }) =>
      element("span", { className: `badge ${Result.isFailure(outcome) ? "error" : "files"}` }, method)
    )
    const lockButton = element(
      "button",
      {
        id: lockId(path),
        className: "lock",
        ariaLabel: `Lock ${path}`,
        ariaPressed: String(kind === "locked"),
        onclick: () => edit(toggleLock(tree, path), lockId(path))
      },
      kind === "locked" ? "locked" : "lock"
    )
    const removeButton = element(
      "button",
      { ariaLabel: `Remove ${path}`, onclick: () => edit(remove(tree, path), lockId(parentOf(path))) },
      "×"
    )
    const name = path.slice(path.lastIndexOf("/") + 1)
    return element(
      "li",
      { className: kind === "locked" ? kind : "" },
      element(
        "div",
        { className: "entry", ariaCurrent: path === currentPath ? "step" : null },
        element("bdi", {}, kind === "file" ? name : `${name}/`),
        ...badges,
        element("span", { className: "edits" }, kind !== "file" && lockButton, path !== root && removeButton)
      ),
      kind !== "file" && element("ul", {}, ...childrenOf(tree, path).map(drawEntry))
    )
  }
  return element("ul", {}, drawEntry(root))
}
