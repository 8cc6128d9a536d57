import { expect } from "@effect/vitest"
import { Effect, Option, Stream } from "effect"
import { FirstLine, Skipped } from "../../../src/index.ts"
import { png } from "../../support/texts.ts"
import { onEveryLayer, tree } from "../../support/trees.ts"

onEveryLayer((it) => {
  it.effect("an empty file has no first line, but a blank line counts", () =>
    Effect.gen(function* () {
      const root = yield* tree({ blank: "\nx", empty: "", png, text: "one\ntwo" })
      expect(yield* FirstLine.firstLine(`${root}/empty`)).toEqual(Option.none())
      expect(
        yield* Skipped.run(Stream.runCollect(FirstLine.stream(root, { onError: Skipped.tell })))
      ).toMatchObject([
        [
          { path: `${root}/blank`, text: "" },
          { path: `${root}/text`, text: "one" }
        ],
        [{ _tag: "BinaryFile", path: `${root}/png` }]
      ])
    })
  )

  it.effect("an invalid byte after the first line does not matter", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: Buffer.from("one\n\xff", "latin1") })
      expect(yield* FirstLine.firstLine(`${root}/file`, { encoding: "utf-8" })).toEqual(Option.some("one"))
    })
  )
})
