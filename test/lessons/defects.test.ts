import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { attempt, withThrow, withThrowE, withThrowIO } from "../../src/lessons/defects/program.ts"

it.effect.each([
  ["throwE", withThrowE, false],
  ["throwIO", withThrowIO, true],
  ["throw", withThrow, true]
])("only a defect passes Effect.result: %s", ([, look, passes]) =>
  Effect.map(Effect.exit(Effect.result(look("nowhere"))), (exit) => expect(Exit.hasDies(exit)).toBe(passes))
)

it.effect("a throw is raised even if its value is never used", () =>
  Effect.map(attempt(Effect.as(withThrow("nowhere"), "unused")), (outcome) =>
    expect(outcome).toBe("a defect, for nowhere")
  )
)

it.effect("another defect is not taken for an unknown APN", () =>
  Effect.map(Effect.exit(attempt(Effect.die("bug"))), (exit) => expect(Exit.hasDies(exit)).toBe(true))
)
