import { expect, it } from "@effect/vitest"
import { Arbitrary } from "effect"
import { requiredTexts } from "../../../src/programs/find/pattern.ts"
import { oneOf, seeded } from "../../support/arbitraries.ts"

it.each([
  [/k[mz]alloc_(array|node)\(/, ["alloc_"]],
  [/TODO|FIXME/, ["TODO", "FIXME"]],
  [/colou?r/, ["colo"]],
  [/a\.b\d/, ["a.b"]],
  [/\x41bc def/, [" def"]],
  [/ab|\d/, undefined],
  [/(abc)?/, undefined],
  [/[[a]bc]/v, undefined]
])("every match of %s contains one of %j", (pattern, texts) => expect(requiredTexts(pattern)).toEqual(texts))

const tokens = String.raw`a a b b ab c 1 , . | ( ) (?: (?! (?<= (?<n> [ ] [^ * + ? {0} {1,2} { } ^ $ \. \( \] \\ \| \b \d \1 \k<n> \k \x61 \u0062 \u{61} \p{L} \c \cJ \141 \ - /`
const words = (...parts) =>
  Arbitrary.map(Arbitrary.array(oneOf(...parts), { maxLength: 7 }), (all) => all.join(""))
const subjects = Arbitrary.array(words(..."aaabbc1,.(]\\|{}-/".split(""), "ab"), {
  minLength: 30,
  maxLength: 30
})

it.prop(
  "a pattern matches no text that lacks all of its required texts",
  [Arbitrary.array(words(...tokens.split(" ")), { minLength: 30, maxLength: 30 }), oneOf("", "u"), subjects],
  ([sources, flags, texts]) => {
    for (const source of sources) {
      let pattern
      try {
        pattern = new RegExp(source, flags)
      } catch {
        continue
      }
      const required = requiredTexts(pattern) ?? [""]
      const missed = texts.filter((text) => pattern.test(text) && !required.some((it) => text.includes(it)))
      expect(missed, source).toEqual([])
    }
  },
  seeded(500)
)
