import * as NodeServices from "@effect/platform-node/NodeServices"
import { expect, it, onTestFinished, vi } from "@effect/vitest"
import { Effect } from "effect"
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { names } from "../../src/lessons/index.ts"
import { tree } from "../support/trees.ts"
import { printed } from "./printed.ts"

const lessons = join(import.meta.dirname, "../../src/lessons")

it("every lesson has a folder, and every folder is a lesson", () => {
  const folders = readdirSync(lessons, { withFileTypes: true }).filter((entry) => entry.isDirectory())
  expect(folders.map(({ name }) => name).toSorted()).toEqual(names.toSorted())
})

it.live.each(names)("%s prints what GHC printed, and leaves nothing behind", (name) =>
  Effect.gen(function* () {
    const { main } = yield* Effect.promise(() => import(`../../src/lessons/${name}/program.ts`))
    const temp = yield* tree()
    vi.stubEnv("TMPDIR", temp)
    onTestFinished(() => void vi.unstubAllEnvs())

    const { error, errors, lines } = yield* printed(Effect.scoped(main([])))
    expect([error, errors]).toEqual([undefined, []])
    expect(`${lines.join("\n")}\n`).toBe(readFileSync(join(lessons, name, "output.txt"), "utf8"))
    expect(readdirSync(temp)).toEqual([])
  }).pipe(Effect.provide(NodeServices.layer))
)

it.each(names)(
  "the files of %s and setUp.ts can be joined, because no top-level name has two meanings",
  (name) => {
    const own = readdirSync(join(lessons, name)).filter(
      (file) => file.endsWith(".ts") && file !== "broken.ts"
    )
    const code = [...own.map((file) => join(name, file)), "setUp.ts"]
      .map((file) => readFileSync(join(lessons, file), "utf8"))
      .join("\n")
    const declared = Array.from(
      code.matchAll(/^(?:export )?(?:const|class|interface|type) (\w+)/gm),
      ([, it]) => it
    )
    const imported = [...code.matchAll(/^import (?:type )?([^"]+) from "([^.].*)"/gm)].flatMap(
      ([, what, from]) => what.match(/\b(?!as\b|type\b)\w+/g).map((it) => `${it} ${what[0]} ${from}`)
    )
    const all = [...declared, ...Array.from(new Set(imported), (it) => it.split(" ")[0])]
    expect(all).toContain("main")
    expect(all.filter((it, index) => all.indexOf(it) !== index)).toEqual([])
    expect(code).not.toMatch(/^import \* .* from "\./m)
  }
)
