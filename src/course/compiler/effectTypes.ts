/** Reads `A`, `E` and `R` out of the types that the compiler inferred. */
import ts from "typescript-5"
import { programStart } from "../programStart.ts"
import type { EffectType } from "./types.ts"

export interface Channels {
  readonly A: ts.Type
  readonly E: ts.Type
  readonly R: ts.Type
}

const propertyType = (checker: ts.TypeChecker, type: ts.Type | undefined, name: string) => {
  const property = type?.getProperty(name)
  return property && checker.getTypeOfSymbol(property)
}

/** An effect or a stream records its three parameters in a marker property, as the results of `_A`, `_E` and `_R`. */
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

export const topLevelEffects = (checker: ts.TypeChecker, file: ts.SourceFile): ReadonlyArray<EffectType> =>
  file.statements
    .filter(({ end }) => end > file.text.indexOf(programStart))
    .flatMap(declaredNames)
    .flatMap((name) => {
      if (name === undefined || !ts.isIdentifier(name)) return []
      const type = checker.getTypeAtLocation(name)
      const result = type.getCallSignatures()[0]?.getReturnType()
      const channels = channelsOf(checker, result ?? type)
      if (channels === undefined) return []
      const showUnion = (union: ts.Type) =>
        members(union)
          .map((member) => showType(checker, member))
          .toSorted()
      return {
        name: name.text,
        isFunction: result !== undefined,
        A: showType(checker, channels.A),
        E: showUnion(channels.E),
        R: showUnion(channels.R)
      }
    })
