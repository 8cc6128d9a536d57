/** Helpers for searching the syntax tree of a learner's code, and for reporting a problem at one of its nodes. */
import ts from "typescript-5"
import type { Problem } from "./types.ts"

/** A node and all nodes below it. */
export const descendants = (root: ts.Node): ReadonlyArray<ts.Node> => {
  const nodes = [root]
  // The loop also visits the nodes that it appends. `forEachChild` stops at a truthy result, hence the `void`.
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child))
  return nodes
}

export const enclosingFunction = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(node.parent, ts.isFunctionLike)

/** Whether the nearest function around a node is a `function*`. */
export const isInGenerator = (node: ts.Node): boolean => {
  const owner = enclosingFunction(node)
  return owner !== undefined && "asteriskToken" in owner && owner.asteriskToken !== undefined
}

/** A problem that underlines the first line of a node. */
export const problemAt = (node: ts.Node, severity: Problem["severity"], message: string): Problem => {
  const from = node.getStart()
  const firstLineLength = node.getText().search(/$/m)
  return { from, to: from + firstLineLength, severity, message }
}
