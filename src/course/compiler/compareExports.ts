/**
 * Compares the exported types of a learner's answer to an exercise with those of the model solution, and describes each
 * difference in a sentence. Throughout, `actual` is from the answer and `expected` is from the solution.
 */
import ts from "typescript-5"
import { type Channels, channelsOf, members, showType } from "./effectTypes.ts"

const isAny = (type: ts.Type) => (type.flags & ts.TypeFlags.Any) !== 0

/** How an export is declared: as a value, or with `type`. */
type ExportKind = "value" | "typeAlias"

/** Compares the `A`, `E` and `R` of two effects. The caller puts the export's name before each returned message. */
const compareChannels = (checker: ts.TypeChecker, actual: Channels, expected: Channels, kind: ExportKind) => {
  // Three common mistakes get specific advice instead of a list of differences.
  if (members(actual.E).some((error) => error.getSymbol()?.name === "Effect"))
    return ["has an effect in its E. Give the error itself there, without `Effect.fail`."]
  if (members(actual.E).some((error) => error.getConstructSignatures().length > 0))
    return ["has a class in its E. Make an error of that class with `new`."]
  if (actual.R.isIntersection()) return ["joins its services with `&`. `R` is a union, so use `|`."]

  // `any` is assignable both ways, so it would match every type. Here it matches none.
  const fits = (from: ts.Type, to: ts.Type) =>
    !isAny(from) && !isAny(to) && checker.isTypeAssignableTo(from, to)
  const isSame = (a: ts.Type, b: ts.Type) => fits(a, b) && fits(b, a)
  const quote = (type: ts.Type) => `\`${showType(checker, type)}\``
  /** The members of the first union that are not in the second, quoted. */
  const onlyInFirst = (first: ts.Type, second: ts.Type) =>
    members(first)
      .filter((member) => !members(second).some((other) => isSame(member, other)))
      .map(quote)

  // A type alias must have exactly the solution's `A`. A value's `A` may be a subtype of the solution's, as `0` is of
  // `number`. An array may also be a supertype, so that an answer can have `ReadonlyArray` for the solution's `Array`.
  const isAlias = kind === "typeAlias"
  const isWiderArray = checker.isArrayLikeType(actual.A) && fits(expected.A, actual.A)
  const isResultRight = isAlias ? isSame(actual.A, expected.A) : fits(actual.A, expected.A) || isWiderArray
  const toHandle = isAlias ? "" : " Handle it."
  const toProvide = isAlias ? "" : " Provide it."
  return [
    ...(isResultRight ? [] : [`should give ${quote(expected.A)}, but its A is ${quote(actual.A)}.`]),
    ...onlyInFirst(actual.E, expected.E).map((error) => `should not have ${error} in E.${toHandle}`),
    ...onlyInFirst(expected.E, actual.E).map(
      (error) => `should be able to fail with ${error}, which is not in its E.`
    ),
    ...onlyInFirst(actual.R, expected.R).map((service) => `should not have ${service} in R.${toProvide}`),
    ...onlyInFirst(expected.R, actual.R).map((service) => `should require ${service}, which is not in its R.`)
  ]
}

/** Whether the answer's function accepts every argument that the solution's function takes. */
const acceptsArguments = (checker: ts.TypeChecker, actual: ts.Signature, expected: ts.Signature) =>
  expected.parameters.every((_, index) => {
    // Despite its name, this method returns the type of a parameter. An answer may leave out trailing parameters. Their
    // type is then `any`, which accepts every argument.
    const parameter = actual.getTypeParameterAtPosition(index)
    return checker.isTypeAssignableTo(expected.getTypeParameterAtPosition(index), parameter)
  })

/**
 * Compares functions by their parameters and then their results, and effects by `A`, `E` and `R`. If the solution's
 * type is neither a function nor an effect, every type passes.
 */
const compareTypes = (
  checker: ts.TypeChecker,
  actual: ts.Type,
  expected: ts.Type,
  kind: ExportKind
): ReadonlyArray<string> => {
  const mismatch = (requirement: string) => [
    `should ${requirement}, but it is \`${showType(checker, actual)}\`.`
  ]
  const [signature] = actual.getCallSignatures()
  const [expectedSignature] = expected.getCallSignatures()
  if (expectedSignature !== undefined) {
    if (signature === undefined) return mismatch("be a function")
    // A generic function's parameters are not compared: its type variables would never match the solution's.
    const isGeneric = signature.typeParameters !== undefined
    if (!isGeneric && !acceptsArguments(checker, signature, expectedSignature))
      return mismatch("take the same arguments as in the starter")
    return compareTypes(checker, signature.getReturnType(), expectedSignature.getReturnType(), "value")
  }
  const channels = channelsOf(checker, actual)
  const expectedChannels = channelsOf(checker, expected)
  if (expectedChannels === undefined) return []
  if (channels === undefined) return mismatch("be or return an effect")
  return compareChannels(checker, channels, expectedChannels, kind)
}

/** Compares two classes as services. Every class that an exercise exports is a service, whose key is its name. */
const compareServices = (checker: ts.TypeChecker, actual: ts.Symbol, expected: ts.Symbol) => {
  const isSameService = checker.isTypeAssignableTo(
    checker.getDeclaredTypeOfSymbol(actual),
    checker.getDeclaredTypeOfSymbol(expected)
  )
  // A service's class is also an effect, whose `A` is the service's value.
  const value = channelsOf(checker, checker.getTypeOfSymbol(expected))?.A
  if (isSameService || value === undefined) return []
  return [`should be a service with the key "${expected.name}" that holds \`${showType(checker, value)}\`.`]
}

/** Returns one sentence for each difference, such as "`count` should not have `Oops` in E. Handle it." */
export const compareExports = (
  checker: ts.TypeChecker,
  answer: ts.SourceFile,
  solution: ts.SourceFile
): ReadonlyArray<string> => {
  const exportsOf = (file: ts.SourceFile) => {
    const module = checker.getSymbolAtLocation(file)
    return module === undefined ? [] : checker.getExportsOfModule(module)
  }
  const differences = (expected: ts.Symbol) => {
    const actual = exportsOf(answer).find(({ name }) => name === expected.name)
    if (actual === undefined) return ["is missing. Keep its name, and the word `export` before it."]
    if (expected.flags & ts.SymbolFlags.Class) return compareServices(checker, actual, expected)
    const kind = expected.flags & ts.SymbolFlags.TypeAlias ? "typeAlias" : "value"
    const typeOf = (symbol: ts.Symbol) =>
      kind === "typeAlias" ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol)
    return compareTypes(checker, typeOf(actual), typeOf(expected), kind)
  }
  return exportsOf(solution).flatMap((expected) =>
    differences(expected).map((difference) => `\`${expected.name}\` ${difference}`)
  )
}
