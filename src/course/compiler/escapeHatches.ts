/** Finds where code goes around the type checker or around Effect. An answer to an exercise may do neither. */
import ts from "typescript-5"
import { descendants, enclosingFunction, isInGenerator, problemAt } from "./nodes.ts"
import type { Problem } from "./types.ts"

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

export const escapeHatches = (file: ts.SourceFile): ReadonlyArray<Problem> => [
  ...Array.from(file.text.matchAll(/@ts-(?:nocheck|ignore|expect-error)/gi), ({ 0: directive, index }) => ({
    from: index,
    to: index + directive.length,
    severity: "error" as const,
    message: `\`${directive}\` hides errors from the type checker. Leave it out.`
  })),
  ...descendants(file).flatMap((node) => {
    const objection = objectionTo(node)
    return objection === undefined ? [] : problemAt(node, "error", objection)
  })
]
