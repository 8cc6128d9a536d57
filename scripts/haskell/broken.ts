/** Gets the error messages of GHC and tsc for a lesson's programs that must not compile. */
import * as Effect from "effect/Effect"
import * as FileSystem from "effect/FileSystem"
import { join } from "node:path"
import { type Check, Failed, lessons, run } from "./runghc.ts"

const root = join(lessons, "../..")

/** The GHC version whose messages are recorded. Other versions word them differently. */
export const recordedGhc = "9.0.2"

/** The line numbers in GHC's messages. With another GHC version, only these are compared. */
export const blamedLines = (messages: string): string =>
  [...new Set(messages.match(/^Broken\.hs:\d+/gm))].join("\n")

export const ghcRefusal: (folder: string) => Check<string> = Effect.fnUntraced(function* (folder) {
  const args = ["-v0", "-w", "-fno-code", "-fdiagnostics-color=never", `-i${lessons}`, "Broken.hs"]
  const { stderr, code } = yield* run("ghc", args, folder)
  if (code === 0) return yield* new Failed({ message: "Broken.hs compiles" })
  if (blamedLines(stderr) === "") return yield* new Failed({ message: `ghc failed elsewhere\n${stderr}` })
  return `${stderr.trim()}\n`
})

export const tscRefusal: (folder: string) => Check<string> = Effect.fnUntraced(function* (folder) {
  const fs = yield* FileSystem.FileSystem
  const project = yield* fs.makeTempFileScoped({ prefix: "treetell-", suffix: ".json" })
  const config = {
    extends: join(root, "tsconfig.json"),
    compilerOptions: { typeRoots: [join(root, "node_modules/@types")] },
    files: [join(folder, "broken.ts")],
    include: []
  }
  yield* fs.writeFileString(project, JSON.stringify(config))
  const tsc = join(root, "node_modules/typescript/bin/tsc")
  const { stdout, stderr, code } = yield* run(
    process.execPath,
    [tsc, "-p", project, "--pretty", "false"],
    folder
  )
  if (code === 0) return yield* new Failed({ message: "broken.ts compiles" })
  // The later lines of a message are indented.
  if (stdout === "" || /^(?!broken\.ts\()\S/m.test(stdout))
    return yield* new Failed({ message: `tsc failed elsewhere\n${stdout}${stderr}` })
  return stdout
}, Effect.scoped)
