import { describe, expect, it } from "@effect/vitest"
import { makeCompiler } from "../../src/course/compiler/compiler.ts"
import { repository } from "../../src/course/compiler/repository.ts"

const compiler = makeCompiler(repository)

const given = `import * as Console from "effect/Console"
import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
class Oops extends Data.TaggedError("Oops") {}
class Limit extends Context.Service<Limit, number>()("Limit") {}
const isBig = (n: number) => Effect.succeed(n > 1)
const names = Effect.succeed(["a"])
`
const messages = (code) => compiler.problems(given + code).map(({ message }) => message)
const inGenerator = (body) => messages(`export const main = Effect.gen(function* () {\n${body}\n})`)

describe("an effect that is not run", () => {
  it.each([
    ['Console.log("a")', "never runs"],
    ['if (Date.now() > 0) Console.log("a")', "never runs"],
    ['Date.now() > 0 && Console.log("a")', "never runs"],
    ['const unused = Console.log("a")', "never runs"],
    ['["a"].forEach((name) => Console.log(name))', "never runs"],
    ['["a"].map((name) => Console.log(name))', "These effects never run"],
    ['yield Console.log("a")', "with the star"],
    ['return Console.log("a")', "without running it"],
    ["new Oops()", "only makes an error"],
    ["if (isBig(1)) return", "not its result"],
    ["if (!isBig(1)) return", "not its result"],
    ["if (isBig(1) && Date.now() > 0) return", "not its result"],
    ["if (Date.now() > 0 && isBig(1)) return", "not its result"],
    ["yield* Console.log(names)", "not its result"],
    ["yield* Console.log(`${names}`)", "not its result"],
    ["for (const name of names) return name", "not its result"],
    ["return names.length", "Is a `yield*` missing?"],
    ["return Math.abs(Limit)", "`yield*` gives its value"],
    ["return 1 < Limit", "`yield*` gives its value"],
    ["try { yield* new Oops() } catch {}", "do not run when an effect fails"]
  ])("%s", (body, advice) => expect(inGenerator(body)).toContainEqual(expect.stringContaining(advice)))

  it.each([
    ["names", "Effect.runPromise"],
    ["await names", "does not run an effect"],
    ["Effect.runPromise(names)", "Put `await`"],
    ["await Effect.runPromise(Limit)", "must not have `Limit` in its type"]
  ])("at the top level: %s", (code, advice) =>
    expect(messages(code)).toEqual([expect.stringContaining(advice)])
  )

  it.each([
    "const later = names\nyield* later",
    "let action = Effect.void\naction = Console.log(1)\nyield* action",
    "yield* Effect.forkChild(names)\nyield* Effect.exit(names)",
    "yield* Effect.all([names, names])",
    "yield* Effect.forEach([1], (n) => Console.log(n))",
    "yield* Console.log(new Oops())",
    "try { JSON.parse('') } catch {}"
  ])("is not seen in: %s", (body) => expect(inGenerator(body)).toEqual([]))
})

it.each([
  ['class S extends Context.Service<S, string>("S") {}', "an empty `()`"],
  ["Effect.gen(function* () { yield* Effect.updateService(Limit, (n) => n) })", "still needs an effect"],
  ["const f = Effect.fn(function* (): Effect.Effect<void> { yield* names })", "Effect.fn.Return"],
  ["const f = Effect.fn(function* () { return yield* f() })", "A recursive function"],
  [
    'import * as Ref from "effect/Ref"\nconst r: Ref.Ref<ReadonlyArray<string>> = Ref.makeUnsafe<Array<string>>([])',
    "exactly the type"
  ],
  ["const e = Effect.acquireUseRelease(names, names, () => Effect.void)", "A function is expected"],
  ['const e = new Oops().pipe(Effect.catchTag("Oops", () => 0))', "Effect.succeed(value)"]
])("%s gets advice", (code, advice) => expect(messages(code)).toContainEqual(expect.stringContaining(advice)))

it.each(["node:fs", "vitest", "./solution.ts", "effect/http/HttpClient"])("%s cannot be imported", (name) =>
  expect(messages(`export * from "${name}"`)).toEqual([expect.stringContaining("Cannot find module")])
)

it("an unknown module comes with its import", () => {
  const imports = compiler.problems(`${given}Ref; Writer; Nothing`).map(({ missingImport }) => missingImport)
  expect(imports).toEqual([
    'import * as Ref from "effect/Ref"',
    'import { Writer } from "treetell"',
    undefined
  ])
})

it("gives A, E and R of effects, of functions, of unions and of aliases", () => {
  const code = `${given}// The program
const plain = 1
const limited = Effect.andThen(Limit, Effect.fail(new Oops()))
const either = (n: number) => (n > 0 ? Effect.succeed(n) : Effect.fail("no"))
type Alias = Effect.Effect<boolean, Oops | Error>`
  expect(compiler.inferEffectTypes(code)).toEqual([
    { name: "limited", isFunction: false, A: "never", E: ["Oops"], R: ["Limit"] },
    { name: "either", isFunction: true, A: "number", E: ["string"], R: [] },
    { name: "Alias", isFunction: false, A: "boolean", E: ["Error", "Oops"], R: [] }
  ])
})

it.each([
  "1 as any",
  "<never>1",
  "1 as unknown as string",
  "const x: any = 1",
  "declare const x: never",
  "// @TS-IGNORE",
  "function* f() { console.log(1) }",
  "const f = () => Effect.runPromise(names)"
])("%s is an escape hatch", (code) => expect(compiler.escapeHatches(code)).not.toEqual([]))

it("as const and satisfies are no escape hatches", () =>
  expect(compiler.escapeHatches('const any = [1] as const; "as any" satisfies string')).toEqual([]))

describe("an answer's types", () => {
  const solution = `${given}export const f = (n: number) => Effect.map(Limit, (limit) => [n, limit])`
  it.each([
    ["export const f = (_: number) => Effect.as<ReadonlyArray<number>>([])(Limit)", []],
    ["export const f = () => Effect.fail(names)", ["without `Effect.fail`"]],
    ["export const f = () => Effect.fail(Oops)", ["with `new`"]],
    ["const f = 1", ["is missing"]],
    ["export const f = Effect.as(Limit, [1])", ["should be a function"]],
    ["export const f = (_: string) => Effect.as(Limit, [1])", ["same arguments"]],
    ["export const f = () => [1]", ["return an effect"]],
    ["export const f = () => JSON.parse('')", ["return an effect"]],
    ["export const f = () => Effect.map(Limit, () => JSON.parse(''))", ["its A is `any`"]],
    ["export const f = () => names", ["should give `Array<number>`", "should require `Limit`"]],
    ["export const f = () => Effect.andThen(Limit, Effect.fail(new Oops()))", ["not have `Oops` in E"]]
  ])("%s", (answer, differences) =>
    expect(compiler.compareExports(given + answer, solution)).toEqual(
      differences.map((text) => expect.stringContaining(text))
    )
  )
})
