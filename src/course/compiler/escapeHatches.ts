/**
 * Finds code that bypasses the type checker, such as a cast, or bypasses Effect, such as `Effect.runPromise` inside a
 * function. An answer to an exercise may do neither.
 */
import ts from "typescript-5"
import { descendants, enclosingFunction, isInGenerator, problemAt } from "./nodes.ts"
import type { Problem } from "./types.ts"

/** The message for the learner if this node is an escape hatch, and otherwise `undefined`. */
const objectionTo = (node: ts.Node) => {
  if (node.kind === ts.SyntaxKind.AnyKeyword) return "`any` turns the type checker off. Leave it out."
  if (node.kind === ts.SyntaxKind.DeclareKeyword) return "`declare` promises a value that does not exist."
  if (ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type))
    return "A cast overrules the type checker. Change the program until it has the right type."
  const called = ts.isCallExpression(node) ? node.expression.getText() : ""
  if (called === "console.log" && isInGenerator(node))
    return "`console.log` is not an effect. Use `yield* Console.log(…)`, with a capital C."
  if (/^Effect\.run[A-Z]/.test(called) && enclosingFunction(node) !== undefined)
    return "Running an effect here cuts it off from the caller's errors, services and interruption. Use `yield*` or `Effect.forEach`."
  return undefined
}

/** Finds the comments that silence the type checker. They are not nodes of the syntax tree, so the text is searched. */
const silencingComments = (text: string): ReadonlyArray<Problem> =>
  Array.from(text.matchAll(/@ts-(?:nocheck|ignore|expect-error)/gi), (match) => {
    const [directive] = match
    return {
      from: match.index,
      to: match.index + directive.length,
      severity: "error",
      message: `\`${directive}\` hides errors from the type checker. Leave it out.`
    }
  })

export const escapeHatches = (file: ts.SourceFile): ReadonlyArray<Problem> => [
  ...silencingComments(file.text),
  ...descendants(file).flatMap((node) => {
    const objection = objectionTo(node)
    return objection === undefined ? [] : problemAt(node, "error", objection)
  })
]
