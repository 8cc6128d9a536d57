import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { TestConsole } from "effect/testing"
import { main } from "../../src/lessons/replay/program.ts"

it.effect.each([
  ["the memo inside the action", 2, 2],
  ["the memo outside it", 1, 2],
  ["recorded, then replayed", 1, 2],
  ["a replay that takes another path", 1, 1]
])("%s", ([title, questions, greetings]) =>
  Effect.gen(function* () {
    yield* main()
    const parts = (yield* TestConsole.logLines).join("\n").split(/\n(?=\S)/)
    const part = parts.find((part) => part.startsWith(title))
    expect([part.match(/name\?/g).length, part.match(/hello/g).length]).toEqual([questions, greetings])
  })
)
