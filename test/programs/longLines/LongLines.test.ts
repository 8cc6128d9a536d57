import { expect } from "@effect/vitest"
import { Effect, Exit, Stream } from "effect"
import { LongLines } from "../../../src/index.ts"
import { onEveryLayer, tree } from "../../support/trees.ts"

onEveryLayer((it) => {
  it.effect("logs the attempt and the count, and keeps the attempt if the file is missing", () =>
    Effect.gen(function* () {
      const path = `${yield* tree({ file: "123\n123456\n12\n1234567890\n1\n" })}/file`
      expect(yield* LongLines.Events.run(LongLines.checkLongLines(path, { longerThan: 3 }))).toEqual([
        2,
        [
          { _tag: "Attempting", path },
          { _tag: "Counted", path, count: 2 }
        ]
      ])
      const [exit, log] = yield* LongLines.Events.runExit(LongLines.checkLongLines(`${path}-gone`))
      expect([Exit.isFailure(exit), log]).toEqual([true, [{ _tag: "Attempting", path: `${path}-gone` }]])
    })
  )

  it.effect("counts code points after NFC, with a default limit of 80", () =>
    Effect.gen(function* () {
      const root = yield* tree({
        a: `${"😀".repeat(80)}\n${"e\u0301".repeat(80)}\n${"😀".repeat(81)}`,
        b: ""
      })
      expect(yield* Stream.runCollect(LongLines.stream(root))).toEqual([
        { path: `${root}/a`, count: 1 },
        { path: `${root}/b`, count: 0 }
      ])
      expect(yield* Stream.runCollect(LongLines.matchingLines(root))).toEqual([
        { path: `${root}/a`, line: 3, length: 81 }
      ])
    })
  )

  it.effect("refuses a limit that is not a number", () =>
    Effect.gen(function* () {
      const error = yield* Effect.flip(Stream.runDrain(LongLines.stream(yield* tree(), { longerThan: NaN })))
      expect(error.message).toContain("longerThan must be a number")
    })
  )
})
