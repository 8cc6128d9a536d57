/**
 * Finds mistakes in a learner's code that TypeScript accepts, above all an effect that is made and never run. The
 * course's editor shows them as warnings.
 */
import ts from "typescript-5"
import { members } from "./effectTypes.ts"
import { descendants, enclosingFunction, isInGenerator, problemAt } from "./nodes.ts"
import type { Problem } from "./types.ts"

/** Whether the type, or any member of it if it is a union, has this name. */
const isNamed = (type: ts.Type, name: string) =>
  members(type).some((member) => member.getSymbol()?.name === name)

/**
 * The children of a node that should be plain values, though TypeScript may accept an effect there: for example `x` in
 * `if (x)`, `!x`, `"a" + x` or `Console.log(x)`.
 */
const plainValuesIn = (checker: ts.TypeChecker, node: ts.Node): ReadonlyArray<ts.Node> => {
  if (ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isForOfStatement(node))
    return [node.expression]
  if (ts.isTemplateSpan(node) || ts.isVoidExpression(node)) return [node.expression]
  if (ts.isConditionalExpression(node)) return [node.condition]
  if (ts.isPrefixUnaryExpression(node)) return [node.operand]
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText()
    if (operator === "+") return [node.left, node.right]
    return operator === "&&" || operator === "||" ? [node.left] : []
  }
  if (!ts.isCallExpression(node)) return []
  const acceptsAnything = (argument: ts.Expression) =>
    (checker.getContextualType(argument)?.flags ?? 0) & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)
  return node.arguments.filter(acceptsAnything)
}

/**
 * The expression whose value a node throws away, if any. There are two cases:
 *
 * - `x` in the statement `x;`, unless `x` is an assignment or an `await`;
 * - `body` in a callback that should return `void`, as in `list.forEach((item) => body)`.
 */
const discardedIn = (checker: ts.TypeChecker, node: ts.Node): ts.Expression | undefined => {
  if (ts.isExpressionStatement(node)) {
    const { expression } = node
    const isAssignment = ts.isBinaryExpression(expression) && expression.operatorToken.getText() === "="
    return isAssignment || ts.isAwaitExpression(expression) ? undefined : expression
  }
  if (!ts.isArrowFunction(node) || ts.isBlock(node.body)) return undefined
  const expectedReturn = checker.getContextualType(node)?.getCallSignatures()[0]?.getReturnType()
  return expectedReturn === checker.getVoidType() ? node.body : undefined
}

/** Whether a variable is declared in a function, and nothing else in that function mentions it. */
const isUnusedLocal = ({ name, parent }: ts.VariableDeclaration) => {
  const owner = enclosingFunction(parent)
  const isMention = (node: ts.Node) => node !== name && ts.isIdentifier(node) && node.text === name.getText()
  return owner !== undefined && !descendants(owner).some(isMention)
}

const warning = (node: ts.Node, message: string) => problemAt(node, "warning", message)

export const mistakes = (checker: ts.TypeChecker, file: ts.SourceFile): ReadonlyArray<Problem> => {
  const typeOf = (node: ts.Node) => checker.getTypeAtLocation(node)
  const isEffect = (node: ts.Node | undefined): node is ts.Node =>
    node !== undefined && isNamed(typeOf(node), "Effect")

  const neverRunsMessage = (effect: ts.Node) =>
    isInGenerator(effect)
      ? "This effect never runs. Put `yield*` before it."
      : "This effect never runs. Use `yield*` in a generator, `Effect.forEach` for a list, or `await Effect.runPromise(…)` at the top level."

  /** Applies every rule to one node of the syntax tree. */
  function* warningsFor(node: ts.Node): Generator<Problem> {
    for (const value of plainValuesIn(checker, node).filter(isEffect)) {
      // Skip an effect that may be `undefined`: testing whether it is there is not a mistake.
      if (members(typeOf(value)).includes(checker.getUndefinedType())) continue
      yield warning(value, "This is an effect, not its result. Put `yield*` before it.")
    }

    const discarded = discardedIn(checker, node)
    if (discarded !== undefined) {
      const type = typeOf(discarded)
      // A list of effects is a mistake too, as from `paths.map(count)`. Not so after `yield*`, which has run something.
      const element = checker.isArrayType(type) ? type.getNumberIndexType() : undefined
      if (isNamed(type, "Effect")) yield warning(discarded, neverRunsMessage(discarded))
      else if (element !== undefined && isNamed(element, "Effect") && !ts.isYieldExpression(discarded))
        yield warning(discarded, "These effects never run. Use `yield* Effect.forEach(list, f)`.")
      else if (ts.isNewExpression(discarded) && type.getProperty("_tag") !== undefined)
        yield warning(discarded, "This only makes an error. To fail with it, put `return yield*` before it.")
      else if (isNamed(type, "Promise") && node.parent === file)
        yield warning(discarded, "Put `await` before this, or the run may end before it does.")
    }

    if (ts.isVariableDeclaration(node) && isEffect(node.initializer) && isUnusedLocal(node))
      yield warning(node.initializer, neverRunsMessage(node))
    if (ts.isReturnStatement(node) && isInGenerator(node) && isEffect(node.expression))
      yield warning(node.expression, "This returns the effect without running it. Write `return yield* …`.")
    if (ts.isYieldExpression(node) && node.asteriskToken === undefined && isEffect(node.expression))
      yield warning(node, "Write `yield*`, with the star.")
    if (ts.isAwaitExpression(node) && isEffect(node.expression))
      yield warning(
        node,
        "`await` does not run an effect. Use `yield*` in a generator, or `Effect.runPromise`."
      )

    if (
      ts.isTryStatement(node) &&
      isInGenerator(node) &&
      descendants(node.tryBlock).some(ts.isYieldExpression)
    )
      yield warning(
        node,
        "`catch` and `finally` do not run when an effect fails. Use `Effect.catchTag` to recover, or `Effect.acquireUseRelease` to clean up."
      )
  }

  return descendants(file).flatMap((node) => [...warningsFor(node)])
}
