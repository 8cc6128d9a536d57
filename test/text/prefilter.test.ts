import { expect, it } from "@effect/vitest"
import { Arbitrary } from "effect"
import { compilePrefilter } from "../../scripts/prefilter.ts"
import { compiled } from "../../src/text/prefilter.compiled.ts"
import { longLineFilter, needleFilter, prefilter } from "../../src/text/prefilter.ts"
import { oneOf, seeded } from "../support/arbitraries.ts"

it("the compiled prefilter is up to date with prefilter.wat", async () =>
  expect(compiled).toBe(await compilePrefilter()))

const filtered = (text, needles, ignoreCase = false) =>
  Buffer.from(
    prefilter().filterLines(
      Buffer.from(text),
      needleFilter(needles, { ignoreCase, numbered: true }),
      true,
      true
    )
  ).toString()

it("blanks the lines of plain ASCII that lack the needle", () =>
  expect(filtered("one\r\ntwo\rthree\nfour\né\nfive\nsix\n", ["FOUR", "six"], true)).toBe(
    "\n\n\nfour\né\n\nsix\n"
  ))

const units = [
  "a",
  "b",
  "ab",
  "AB",
  "abc",
  "\n",
  "\n",
  "\r",
  "\r\n",
  "é",
  "\0",
  "-".repeat(13),
  "-".repeat(13),
  "-".repeat(13),
  "-".repeat(16),
  "-".repeat(62),
  "\n".repeat(70)
]
const texts = Arbitrary.map(Arbitrary.array(oneOf(...units), { maxLength: 60 }), (parts) => parts.join(""))

it.prop(
  "every line that matches keeps its text and its number",
  [texts, oneOf("a", "ba", "abca", "-b", "é", "\0"), oneOf(true, false)],
  ([text, needle, ignoreCase]) => {
    const matches = (whole) =>
      whole
        .split(/\r\n?|\n/)
        .flatMap((line, at) => (new RegExp(needle, ignoreCase ? "i" : "").test(line) ? [[at, line]] : []))
    expect(matches(filtered(text, [needle], ignoreCase))).toEqual(matches(text))
    expect(prefilter().isPlainAscii(Buffer.from(text))).toBe(!text.includes("é") && !text.includes("\0"))
  },
  seeded(1000)
)

it.prop(
  "every line that is long or not ASCII keeps its text and its number",
  [texts, oneOf(16, 17, 26, 31.5, 40, 61, 63, 64, 80, Infinity)],
  ([text, limit]) => {
    const long = (whole) =>
      whole
        .split(/\r\n?|\n/)
        .flatMap((line, at) => (line.length > limit || line.includes("é") ? [[at, line]] : []))
    const kept = Buffer.from(
      prefilter().filterLines(Buffer.from(text), longLineFilter(limit, { numbered: true }), true, true)
    ).toString()
    expect(long(kept)).toEqual(long(text))
    expect(
      prefilter().filterLines(
        Buffer.from("short\n".repeat(9)),
        longLineFilter(limit, { numbered: true }),
        true,
        true
      ).length
    ).toBeLessThan(16)
  },
  seeded(1000)
)
