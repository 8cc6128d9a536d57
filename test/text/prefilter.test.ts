/** The prefilter removes lines that cannot match before they are decoded. It must never lose one that can. */
import { expect, it } from "@effect/vitest"
import { Arbitrary } from "effect"
import { compilePrefilter } from "../../scripts/prefilter.ts"
import { compiled } from "../../src/text/prefilter.compiled.ts"
import { longLineFilter, needleFilter, prefilter } from "../../src/text/prefilter.ts"
import { oneOf, seeded } from "../support/arbitraries.ts"

it("the compiled prefilter is up to date with prefilter.wat", async () =>
  expect(compiled).toBe(await compilePrefilter()))

/** Filters `text` as a whole file. */
const applyFilter = (text, filter) => {
  const kept = prefilter().filterLines(Buffer.from(text), filter, /* startsFile */ true, /* endsFile */ true)
  return Buffer.from(kept).toString()
}

/** What a search for `needles` keeps of `text`. */
const filtered = (text, needles, { ignoreCase }) =>
  applyFilter(text, needleFilter(needles, { ignoreCase, lineNumbers: true }))

it("blanks the lines of plain ASCII that lack the needle", () =>
  expect(filtered("one\r\ntwo\rthree\nfour\né\nfive\nsix\n", ["FOUR", "six"], { ignoreCase: true })).toBe(
    "\n\n\nfour\né\n\nsix\n"
  ))

// The long pieces move the others across the edges of the prefilter's blocks of 16 and 64 bytes.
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
    const matches = (content) =>
      content
        .split(/\r\n?|\n/)
        .flatMap((line, at) => (new RegExp(needle, ignoreCase ? "i" : "").test(line) ? [[at, line]] : []))
    expect(matches(filtered(text, [needle], { ignoreCase }))).toEqual(matches(text))
    expect(prefilter().isPlainAscii(Buffer.from(text))).toBe(!text.includes("é") && !text.includes("\0"))
  },
  seeded(1000)
)

it.prop(
  "every line that is long or not ASCII keeps its text and its number",
  [texts, oneOf(16, 17, 26, 31.5, 40, 61, 63, 64, 80, Infinity)],
  ([text, limit]) => {
    const longLines = (content) =>
      content
        .split(/\r\n?|\n/)
        .flatMap((line, at) => (line.length > limit || line.includes("é") ? [[at, line]] : []))
    const filter = longLineFilter(limit, { lineNumbers: true })
    expect(longLines(applyFilter(text, filter))).toEqual(longLines(text))
    expect(applyFilter("short\n".repeat(9), filter).length).toBeLessThan(16)
  },
  seeded(1000)
)
