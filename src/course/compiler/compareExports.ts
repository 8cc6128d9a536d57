/** Compares the types of an answer's exports with those of the solution's, and words the differences for a learner. */
import ts from "typescript-5"
import { type Channels, channelsOf, members, showType } from "./effectTypes.ts"

const isAny = (type: ts.Type) => (type.flags & ts.TypeFlags.Any) !== 0

const compareChannels = (checker: ts.TypeChecker, actual: Channels, expected: Channels, isAlias: boolean) => {
  const fits = (from: ts.Type, to: ts.Type) =>
    !isAny(from) && !isAny(to) && checker.isTypeAssignableTo(from, to)
  const quote = (type: ts.Type) => `\`${showType(checker, type)}\``
  const lacking = (from: ts.Type, to: ts.Type) =>
    members(from)
      .filter((member) => !members(to).some((other) => fits(member, other) && fits(other, member)))
      .map(quote)

  const [narrower, wider] = [fits(actual.A, expected.A), fits(expected.A, actual.A)]
  // A type alias must have exactly the solution's `A`. A value's `A` may be more precise than the solution's,
  // and if it is an array, it may be read-only or not.
  const isResultRight = isAlias ? narrower && wider : narrower || (wider && checker.isArrayLikeType(actual.A))
  if (members(actual.E).some((error) => error.getSymbol()?.name === "Effect"))
    return ["has an effect in its E. Give the error itself there, without `Effect.fail`."]
  if (members(actual.E).some((error) => error.getConstructSignatures().length > 0))
    return ["has a class in its E. Make an error of that class with `new`."]
  if (actual.R.isIntersection()) return ["joins its services with `&`. `R` is a union, so use `|`."]
  const [toHandle, toProvide] = isAlias ? ["", ""] : [" Handle it.", " Provide it."]
  return [
    ...(isResultRight ? [] : [`should give ${quote(expected.A)}, but its A is ${quote(actual.A)}.`]),
    ...lacking(actual.E, expected.E).map((error) => `should not have ${error} in E.${toHandle}`),
    ...lacking(expected.E, actual.E).map(
      (error) => `should be able to fail with ${error}, which is not in its E.`
    ),
    ...lacking(actual.R, expected.R).map((service) => `should not have ${service} in R.${toProvide}`),
    ...lacking(expected.R, actual.R).map((service) => `should require ${service}, which is not in its R.`)
  ]
}

const compareTypes = (
  checker: ts.TypeChecker,
  actual: ts.Type,
  expected: ts.Type,
  isAlias: boolean
): ReadonlyArray<string> => {
  const mismatch = (what: string, type: ts.Type) => [
    `should ${what}, but it is \`${showType(checker, type)}\`.`
  ]
  const [call] = actual.getCallSignatures()
  const [expectedCall] = expected.getCallSignatures()
  if (expectedCall !== undefined) {
    if (call === undefined) return mismatch("be a function", actual)
    const takesArguments = expectedCall.parameters.every((_, index) => {
      const parameter = call.getTypeParameterAtPosition(index)
      const isIgnored = index >= call.parameters.length && parameter.flags & ts.TypeFlags.Any
      return (
        isIgnored || checker.isTypeAssignableTo(expectedCall.getTypeParameterAtPosition(index), parameter)
      )
    })
    if (!takesArguments && call.typeParameters === undefined)
      return mismatch("take the same arguments as in the starter", actual)
    return compareTypes(checker, call.getReturnType(), expectedCall.getReturnType(), false)
  }
  const [channels, expectedChannels] = [channelsOf(checker, actual), channelsOf(checker, expected)]
  if (expectedChannels === undefined) return []
  if (channels === undefined) return mismatch("be or return an effect", actual)
  return compareChannels(checker, channels, expectedChannels, isAlias)
}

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
    const isAlias = (expected.flags & ts.SymbolFlags.TypeAlias) !== 0
    const typeOf = (symbol: ts.Symbol) =>
      isAlias ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol)
    if (!(expected.flags & ts.SymbolFlags.Class))
      return compareTypes(checker, typeOf(actual), typeOf(expected), isAlias)

    // Every class that an exercise exports is a service.
    const isSameService = checker.isTypeAssignableTo(
      checker.getDeclaredTypeOfSymbol(actual),
      checker.getDeclaredTypeOfSymbol(expected)
    )
    const value = channelsOf(checker, typeOf(expected))?.A
    return isSameService || value === undefined
      ? []
      : [`should be a service with the key "${expected.name}" that holds \`${showType(checker, value)}\`.`]
  }
  return exportsOf(solution).flatMap((expected) =>
    differences(expected).map((difference) => `\`${expected.name}\` ${difference}`)
  )
}
