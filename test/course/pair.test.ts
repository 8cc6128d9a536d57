import { expect, it } from "@effect/vitest"
import { pair } from "../../src/course/pair.ts"
import { parseHeader } from "../../src/course/read.ts"

const paired = (haskell, effect) =>
  pair({
    haskell: { path: "a/Program.hs", language: "haskell", code: haskell },
    effect: { path: "a/program.ts", language: "typescript", code: effect }
  })

const namesOf = (haskell, effect) =>
  paired(
    haskell.map((name) => `${name} :: Int\n${name} = 1`).join("\n\n"),
    effect.map((name) => `const ${name} = 1`).join("\n\n")
  ).rows.map(({ name }) => name)

it("pairs declarations by name, and keeps what lies between in a row of its own", () => {
  expect(namesOf(["a", "x", "b"], ["a", "b", "y"])).toEqual(["a", undefined, "b", undefined])
})

it("a declaration out of order spoils no other pair", () => {
  expect(namesOf(["z", "a", "b"], ["a", "b", "z"])).toEqual([undefined, "a", "b", undefined])
})

it.each([
  ["newtype Log w a = Log (a, w)", "export class Log {}"],
  ["class Monad m => Log m where", "interface Log {}"],
  ["-- Why.\ntype Other = Int\ndata Log = Log", "/** Why. */\ntype Log = 1"],
  ["one, Log :: Int", "function* Log() {}"],
  ["Log\n  :: Int", "const Log = {\n  a: 1,\n\n  b: 2\n}"]
])("finds the name in %j and %j", (haskell, effect) => {
  expect(paired(haskell, effect).rows).toEqual([{ name: "Log", haskell, effect }])
})

it("sets imports and set-up apart, whatever the set-up holds", () => {
  const imports = {
    haskell: "{-# LANGUAGE GADTs #-}\nmodule Program where\n\n-- Why.\nimport A\n  (a)",
    effect: 'import {\n  a\n} from "a"\nimport b from "b"'
  }
  const main = { name: "main", haskell: "-- First.\nmain :: IO ()", effect: "// First.\nconst main = 1" }
  const setUp = { haskell: "-- Set-up: why\nx :: Int", effect: "// Set-up\nconst x = `\nimport y`" }
  const whole = (side) => [imports, main, setUp].map((part) => part[side]).join("\n\n")
  expect(paired(whole("haskell"), whole("effect"))).toEqual({ imports, rows: [main], setUp })
})

it("reads a header's paragraphs and tags, also over several lines", () => {
  const lines = ["Sum", "", "One", "@effect/x two.", "", "@usage DIR", "@original A,", "  B", "@original C"]
  expect(parseHeader(`/**\n${lines.map((line) => ` * ${line}\n`).join("")} */\n/** Code. */`)).toEqual({
    summary: "Sum",
    explanation: ["One @effect/x two."],
    usage: "DIR",
    originals: ["A, B", "C"],
    library: []
  })
})
