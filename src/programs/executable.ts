/**
 * Starts a program safely on Windows. By default, Windows prefers a `git.exe` in the current folder to the installed
 * one, does not find `mvn.cmd`, and lets a shell interpret a batch file's arguments. Other systems have none of
 * these problems.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as PlatformError from "effect/PlatformError"
import * as ChildProcess from "effect/process/ChildProcess"
import { envVariable } from "../disk/environment.ts"
import * as Paths from "../disk/paths.ts"

const STARTABLE = /\.(com|exe|bat|cmd)$/i
const BATCH = /\.(bat|cmd)$/i

const errorSource = { module: "ChildProcess", method: "spawn" }

const refuse = (description: string) =>
  Effect.fail(PlatformError.badArgument({ ...errorSource, description }))

const splitList = (text: string) => text.split(";").map((item) => item.replaceAll('"', ""))

/** Finds a program's file. It looks for a bare name only in the folders of `PATH` that are absolute. */
const locate = Effect.fnUntraced(function* (program: string, cwd: string | undefined) {
  const fs = yield* FileSystem
  // This uses `lstat`, because `stat` fails on the aliases that the Microsoft Store installs.
  const isFile = (path: string) =>
    Effect.match(fs.lstat(path), { onSuccess: ({ type }) => type !== "Directory", onFailure: () => false })
  const candidates =
    Paths.baseName(program) === program
      ? splitList(yield* envVariable("PATH"))
          .filter(Paths.isAbsolute)
          .map((folder) => Paths.join(folder, program))
      : [Paths.resolve(cwd ?? ".", program)]
  const pathExtensions = splitList((yield* envVariable("PATHEXT")) || ".COM;.EXE;.BAT;.CMD")
  const extensions = STARTABLE.test(program) ? [""] : pathExtensions.filter((it) => STARTABLE.test(it))
  for (const path of candidates.flatMap((stem) => extensions.map((it) => stem + it.toLowerCase()))) {
    if (yield* isFile(path)) return path.replaceAll("/", "\\")
  }
  for (const path of candidates) {
    if (yield* isFile(path)) return yield* refuse("Windows starts only .exe, .com, .cmd and .bat files")
  }
  return yield* PlatformError.systemError({ ...errorSource, _tag: "NotFound", pathOrDescriptor: program })
})

/**
 * The characters that cannot be passed safely to a batch file. cmd.exe expands `%` and `!` even between quotes, and
 * has no escape for a quote or a line break. A trailing backslash would escape the closing quote for the program
 * that is called.
 */
const UNQUOTABLE = /["%!\r\n]|\\$/

const quote = (word: string) => (/^[\w.:\\-]+$/.test(word) ? word : `"${word}"`)

/**
 * Like `ChildProcess.make`, but the program receives each argument unchanged on every system. It fails with
 * `NotFound` if there is no such program, and with `BadArgument` if the program cannot be started safely.
 */
export const commandFor: (
  program: string,
  args: ReadonlyArray<string>,
  options?: ChildProcess.CommandOptions
) => Effect.Effect<ChildProcess.StandardCommand, PlatformError.PlatformError, FileSystem> = Effect.fnUntraced(
  function* (program, args, options = {}) {
    if (!Paths.isWindows) return ChildProcess.make(program, args, options)
    const path = yield* locate(program, options.cwd)
    if (!BATCH.test(path)) return ChildProcess.make(path, args, options)
    const words = [path, ...args]
    for (const word of words) {
      const [unsafeCharacter] = UNQUOTABLE.exec(word) ?? []
      if (unsafeCharacter)
        return yield* refuse(`a batch file would misread the ${JSON.stringify(unsafeCharacter)} in ${word}`)
    }
    const shell = `${(yield* envVariable("SystemRoot")) || "C:\\Windows"}\\System32\\cmd.exe`
    return ChildProcess.make(words.map(quote).join(" "), { ...options, shell })
  }
)
