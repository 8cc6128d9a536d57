/** Helpers for searching a syntax tree and pointing at what was found. */
import ts from "typescript-5"
import type { Problem } from "./types.ts"

/** A node and all nodes below it. */
export const descendants = (root: ts.Node): ReadonlyArray<ts.Node> => {
  const nodes = [root]
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child))
  return nodes
}

export const enclosingFunction = (node: ts.Node): ts.Node | undefined =>
  ts.findAncestor(node.parent, ts.isFunctionLike)

export const isInGenerator = (node: ts.Node): boolean => {
  const owner = enclosingFunction(node)
  return owner !== undefined && "asteriskToken" in owner && owner.asteriskToken !== undefined
}

/** A problem that underlines the first line of a node. */
export const problemAt = (node: ts.Node, severity: Problem["severity"], message: string): Problem => {
  const from = node.getStart()
  return { from, to: from + node.getText().search(/$/m), severity, message }
}
