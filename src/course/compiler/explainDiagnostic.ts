/** Adds a sentence of advice to those of TypeScript's errors that a newcomer to Effect meets most. */
import ts from "typescript-5"
import type { Problem } from "./types.ts"

/** The first pattern that matches the message gives the advice, in which `$1` stands for its first group. */
const advice: ReadonlyArray<readonly [RegExp, string]> = [
  [
    /Type '(?:Service|Key)<.* is not a constructor/,
    'A service needs an empty `()` before its key: `<…>()("Key")`.'
  ],
  [
    /^Type '.*self: .*must have a '\[Symbol\.iterator\]/,
    "This call still needs an effect. Pass it as the first argument."
  ],
  [/^Type 'Generator<.*\[TypeId\]/, "Declare the type of a generator as `Effect.fn.Return<A, E, R>`."],
  [/is referenced directly or indirectly in/, "A recursive function needs its type written out."],
  [
    /^(?:Argument of type|Type) 'Ref<.* is not assignable to .*'Ref</,
    "A `Ref` must have exactly the type that is expected. Write it out, as in `Ref.make<number>(0)`."
  ],
  [
    /Effect<[^]*Type '([^']+)' is not assignable to type 'never'\.$/,
    "The effect may not have `$1` in its type here. Provide it if it is a service, or handle it if it is an error."
  ],
  [
    /^Argument of type 'Effect<[^']*' is not assignable to parameter of type '\(/,
    "A function is expected here. Write `() => …` before the effect."
  ],
  [
    /^(?:Argument of type|Type) '(?!Effect<|[(<])[^']*' is not assignable to [a-z ]*'Effect</,
    "An effect is expected here. `Effect.succeed(value)` makes one from a plain value."
  ],
  [
    /^(?:Argument of type|Type) '(?:Effect|Service)<[^']*' is not assignable to [a-z ]*'(?!Effect<)/,
    "This is an effect, not its result. Is a `yield*` missing?"
  ],
  [
    /^(?:Property .* on type|Operator .*) '(?:Effect|Service)</,
    "This is an effect, not its result. Is a `yield*` missing?"
  ],
  [/^(?:Argument of type|Operator .*) 'typeof [A-Z]\w*'/, "If this is a service, `yield*` gives its value."]
]

const adviceFor = (message: string) => {
  for (const [pattern, text] of advice) {
    const match = pattern.exec(message)
    if (match) return text.replace("$1", match[1] ?? "")
  }
  return undefined
}

/**
 * Turns a diagnostic into a problem, with any advice before TypeScript's message. `importOf` returns the import
 * statement for a name, if a module has that name.
 */
export const explainDiagnostic = (
  { file, length = 0, messageText, start = 0 }: ts.Diagnostic,
  importOf: (name: string) => string | undefined
): Problem => {
  const message = ts.flattenDiagnosticMessageText(messageText, "\n")
  const isUnknownName = message.startsWith("Cannot find name")
  const missingImport = isUnknownName ? importOf(file?.text.slice(start, start + length) ?? "") : undefined
  const first = missingImport === undefined ? adviceFor(message) : `It needs \`${missingImport}\`.`
  return {
    from: start,
    to: start + length,
    severity: "error",
    message: first === undefined ? message : `${first}\n${message}`,
    missingImport
  }
}
