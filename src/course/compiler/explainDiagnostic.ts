/** Adds a sentence of advice to the TypeScript errors that a newcomer to Effect sees most often in the course. */
import ts from "typescript-5"
import type { Problem } from "./types.ts"

/**
 * The first pattern that matches TypeScript's message selects the advice, in which `$1` is replaced by the pattern's
 * first group. Above each pattern is code that causes the error: `Limit` is a service, and `names` is an effect.
 */
const rules: ReadonlyArray<{ readonly pattern: RegExp; readonly advice: string }> = [
  {
    // class S extends Context.Service<S, string>("S") {}
    pattern: /Type '(?:Service|Key)<.* is not a constructor/,
    advice: 'A service needs an empty `()` before its key: `<…>()("Key")`.'
  },
  {
    // yield* Effect.updateService(Limit, (n) => n)
    pattern: /^Type '.*self: .*must have a '\[Symbol\.iterator\]/,
    advice: "This call still needs an effect. Pass it as the first argument."
  },
  {
    // Effect.fn(function* (): Effect.Effect<void> { … })
    pattern: /^Type 'Generator<.*\[TypeId\]/,
    advice: "Declare the type of a generator as `Effect.fn.Return<A, E, R>`."
  },
  {
    // const f = Effect.fn(function* () { return yield* f() })
    pattern: /is referenced directly or indirectly in/,
    advice: "A recursive function needs its type written out."
  },
  {
    // const ref: Ref.Ref<ReadonlyArray<string>> = Ref.makeUnsafe<Array<string>>([])
    pattern: /^(?:Argument of type|Type) 'Ref<.* is not assignable to .*'Ref</,
    advice: "A `Ref` must have exactly the type that is expected. Write it out, as in `Ref.make<number>(0)`."
  },
  {
    // Effect.runPromise(Limit)
    pattern: /Effect<[^]*Type '([^']+)' is not assignable to type 'never'\.$/,
    advice:
      "The effect must not have `$1` in its type here. Provide it if it is a service, or handle it if it is an error."
  },
  {
    // Effect.acquireUseRelease(names, names, () => Effect.void)
    pattern: /^Argument of type 'Effect<[^']*' is not assignable to parameter of type '\(/,
    advice: "A function is expected here. Write `() => …` before the effect."
  },
  {
    // Effect.catchTag("Oops", () => 0)
    pattern: /^(?:Argument of type|Type) '(?!Effect<|[(<])[^']*' is not assignable to [a-z ]*'Effect</,
    advice: "An effect is expected here. `Effect.succeed(value)` makes one from a plain value."
  },
  {
    // Math.abs(Effect.succeed(1))
    pattern: /^(?:Argument of type|Type) '(?:Effect|Service)<[^']*' is not assignable to [a-z ]*'(?!Effect<)/,
    advice: "This is an effect, not its result. Is a `yield*` missing?"
  },
  {
    // names.length
    pattern: /^(?:Property .* on type|Operator .*) '(?:Effect|Service)</,
    advice: "This is an effect, not its result. Is a `yield*` missing?"
  },
  {
    // Math.abs(Limit)
    pattern: /^(?:Argument of type|Operator .*) 'typeof [A-Z]\w*'/,
    advice: "If this is a service, `yield*` gives its value."
  }
]

const adviceFor = (message: string) => {
  for (const { advice, pattern } of rules) {
    const match = pattern.exec(message)
    if (match) return advice.replace("$1", match[1] ?? "")
  }
  return undefined
}

/**
 * Turns a diagnostic into a problem, with any advice before TypeScript's message. `importOf` returns the import
 * statement for a name such as `Ref`, if that is the name of a module of Effect or treetell.
 */
export const explainDiagnostic = (
  { file, length = 0, messageText, start = 0 }: ts.Diagnostic,
  importOf: (name: string) => string | undefined
): Problem => {
  const message = ts.flattenDiagnosticMessageText(messageText, "\n")
  const isUnknownName = message.startsWith("Cannot find name")
  const missingImport = isUnknownName ? importOf(file?.text.slice(start, start + length) ?? "") : undefined
  const advice = missingImport === undefined ? adviceFor(message) : `It needs \`${missingImport}\`.`
  return {
    from: start,
    to: start + length,
    severity: "error",
    message: advice === undefined ? message : `${advice}\n${message}`,
    missingImport
  }
}
