/**
 * Reads `A`, `E` and `R` out of an `Effect<A, E, R>` that TypeScript inferred, for the table of types on a course page
 * and for checking answers to exercises.
 */
import ts from "typescript-5"
import { programStart } from "../programStart.ts"
import type { EffectType } from "./types.ts"

/** An effect's three type parameters: its result, its errors and its required services. */
export interface Channels {
  readonly A: ts.Type
  readonly E: ts.Type
  readonly R: ts.Type
}

const propertyType = (checker: ts.TypeChecker, type: ts.Type | undefined, name: string) => {
  const property = type?.getProperty(name)
  return property && checker.getTypeOfSymbol(property)
}

/**
 * The `A`, `E` and `R` of an effect or a stream, or `undefined` for any other type. Effect records them in a marker
 * property, as the return types of three functions named `_A`, `_E` and `_R`.
 */
export const channelsOf = (checker: ts.TypeChecker, type: ts.Type): Channels | undefined => {
  const marker =
    propertyType(checker, type, "~effect/Effect") ?? propertyType(checker, type, "~effect/Stream")
  const [A, E, R] = ["_A", "_E", "_R"].map((name) =>
    propertyType(checker, marker, name)?.getCallSignatures()[0]?.getReturnType()
  )
  return A && E && R && { A, E, R }
}

/** The members of a union. `never` has none, and any other type is its own only member. */
export const members = (type: ts.Type): ReadonlyArray<ts.Type> => {
  if (type.flags & ts.TypeFlags.Never) return []
  return type.isUnion() ? type.types : [type]
}

/** Prints a type in full, with `Array<T>` for `T[]`, and with type aliases by name. */
export const showType = (checker: ts.TypeChecker, type: ts.Type): string =>
  checker.typeToString(
    type,
    undefined,
    ts.TypeFormatFlags.NoTruncation |
      ts.TypeFormatFlags.WriteArrayAsGenericType |
      ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope
  )

const declaredNames = (statement: ts.Statement): ReadonlyArray<ts.Node | undefined> => {
  if (ts.isVariableStatement(statement)) return statement.declarationList.declarations.map(({ name }) => name)
  return ts.isFunctionDeclaration(statement) || ts.isTypeAliasDeclaration(statement) ? [statement.name] : []
}

/** The type of the effect that `name` declares, or that it returns if it is a function. Otherwise `undefined`. */
const effectTypeOf = (checker: ts.TypeChecker, name: ts.Identifier): EffectType | undefined => {
  const type = checker.getTypeAtLocation(name)
  const returnType = type.getCallSignatures()[0]?.getReturnType()
  const channels = channelsOf(checker, returnType ?? type)
  if (channels === undefined) return undefined
  const showUnion = (union: ts.Type) =>
    members(union)
      .map((member) => showType(checker, member))
      .toSorted()
  return {
    name: name.text,
    isFunction: returnType !== undefined,
    A: showType(checker, channels.A),
    E: showUnion(channels.E),
    R: showUnion(channels.R)
  }
}

/**
 * The types of a file's top-level effects, and of its functions that return effects. If the file has the line
 * `// The program` (`programStart`), the helpers above that line are left out.
 */
export const topLevelEffects = (checker: ts.TypeChecker, file: ts.SourceFile): ReadonlyArray<EffectType> =>
  file.statements
    // Without the marker, `indexOf` gives -1, and every statement is kept.
    .filter(({ end }) => end > file.text.indexOf(programStart))
    .flatMap(declaredNames)
    .filter((name) => name !== undefined && ts.isIdentifier(name))
    .flatMap((name) => effectTypeOf(checker, name) ?? [])
