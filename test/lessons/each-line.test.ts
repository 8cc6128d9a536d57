import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as TestConsole from "effect/testing/TestConsole"
import { MemoryFileSystem } from "treetell"
import { eachFile } from "../../src/lessons/each-line/program.ts"
import { withLog } from "../support/trees.ts"

const judged = (files) => Effect.provide(eachFile(Object.keys(files)), MemoryFileSystem.layer(files))

it.effect("no bad file stops the rest, and any encoding or line end is read", () =>
  Effect.gen(function* () {
    yield* judged({
      locked: MemoryFileSystem.failing("PermissionDenied"),
      binary: new Uint8Array(9),
      wide: Buffer.from("\ufeffé𝄞e\u0301\r\nab", "utf16le")
    })
    expect(yield* TestConsole.logLines).toEqual([
      "locked: permission denied",
      "binary: binary file",
      "é𝄞e\u0301: a palindrome",
      "ab: no"
    ])
  })
)

it.effect("a guessed encoding is logged, without suggesting a flag that the lesson does not have", () =>
  Effect.map(withLog(judged({ old: Buffer.from("été\n", "latin1") })), ([, log]) =>
    expect(log.map(String)).toEqual([expect.stringMatching(/^old: .*windows-1252$/)])
  )
)
