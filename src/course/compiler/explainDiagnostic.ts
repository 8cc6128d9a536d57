/** Adds a sentence to those of TypeScript's errors that a newcomer to Effect meets most. */
import ts from "typescript-5"
import type { Problem } from "./types.ts"

const advice = (message: string) => {
  const leftOver = /Type '([^']+)' is not assignable to type 'never'\.$/.exec(message)?.[1]
  if (leftOver !== undefined && message.includes("Effect<"))
    return `\`${leftOver}\` is still in the type. Provide it if it is a service, or handle it if it is an error.`

  const effects = message
    .split("\n", 1)
    .join()
    .match(/'(Effect|Service)</g)?.length
  const isEffectAsValue = /^(Property .* on type|Argument of type|Type|Operator .*) '(Effect|Service)</.test(
    message
  )
  if (effects === 1 && isEffectAsValue) return "This is an effect, not its result. Is a `yield*` missing?"

  if (/^(Argument of type|Operator) .*'typeof [A-Z]\w*'/.test(message.split(" is not ", 1).join()))
    return "If this is a service, `yield*` gives its value."

  if (message.includes("is referenced directly or indirectly in"))
    return "A recursive function needs its type written out: `Effect.fn.Return<A, E, R>` for a generator."
  return undefined
}

/** `importOf` gives the statement that imports a name, if it is the name of a module. */
export const explainDiagnostic = (
  { file, length = 0, messageText, start = 0 }: ts.Diagnostic,
  importOf: (name: string) => string | undefined
): Problem => {
  const message = ts.flattenDiagnosticMessageText(messageText, "\n")
  const isUnknownName = message.startsWith("Cannot find name")
  const missingImport = isUnknownName ? importOf(file?.text.slice(start, start + length) ?? "") : undefined
  const first = missingImport === undefined ? advice(message) : `It needs \`${missingImport}\`.`
  return {
    from: start,
    to: start + length,
    severity: "error",
    message: first === undefined ? message : `${first}\n${message}`,
    missingImport
  }
}
