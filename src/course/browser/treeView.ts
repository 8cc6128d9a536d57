/** Draws the tree, with the calls made on each entry so far and the buttons that edit it. */
import * as Result from "effect/Result"
import { element } from "./dom.ts"
import type { Step } from "./trace.ts"
import { childrenOf, parentOf, remove, root, toggleLock, type Tree } from "./tree.ts"

/** Replaces the tree. `focus` is the id of the element that gets the keyboard focus after the redraw. */
export type Edit = (tree: Tree, focus: string) => void

export const treeView = (tree: Tree, past: ReadonlyArray<Step>, edit: Edit): HTMLElement => {
  const calls = past.filter((step) => step._tag === "Call")
  const now = past.at(-1)
  const lockId = (path: string) => `lock-${encodeURIComponent(path)}`

  const item = (path: string): HTMLElement => {
    const kind = tree.get(path)
    const own = calls.filter((call) => call.path === path)
    const isNow = now?._tag === "Call" ? now.path === path : now?._tag === "Tell" && now.count[0] === path
    const badges = own.map(({ method, outcome }) =>
      element("span", { className: `badge ${Result.isFailure(outcome) ? "error" : "files"}` }, method)
    )
    const lock = element(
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
    const drop = element(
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
        { className: "entry", ariaCurrent: isNow ? "step" : null },
        element("bdi", {}, kind === "file" ? name : `${name}/`),
        ...badges,
        element("span", { className: "edits" }, kind !== "file" && lock, path !== root && drop)
      ),
      kind !== "file" && element("ul", {}, ...childrenOf(tree, path).map(item))
    )
  }
  return element("ul", {}, item(root))
}
