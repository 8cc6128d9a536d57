/**
 * Builds the command with which `clean` and `watch` start another program. Windows needs extra work. For example, by
 * default it prefers a `git.exe` in the current folder to the installed one, does not find `mvn.cmd`, and lets a shell
 * interpret a batch file's arguments.
 */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as PlatformError from "effect/PlatformError"
import * as ChildProcess from "effect/process/ChildProcess"
import { envVariable } from "../disk/environment.ts"
import * as Paths from "../disk/paths.ts"

/** The extensions of the files that Windows can start. */
const STARTABLE = /\.(com|exe|bat|cmd)$/i
const BATCH = /\.(bat|cmd)$/i

const errorSource = { module: "ChildProcess", method: "spawn" }

const refuse = (description: string) =>
  Effect.fail(PlatformError.badArgument({ ...errorSource, description }))

/** Splits the value of `PATH` or `PATHEXT`, whose items may be quoted. */
const splitList = (text: string) => text.split(";").map((item) => item.replaceAll('"', ""))

/**
 * Finds a program's file on Windows. A name without a folder, such as `git`, is looked up only in the absolute folders
 * of `PATH`, so that a `git.exe` in the current folder is not picked by accident.
 */
const locate = Effect.fnUntraced(function* (program: string, cwd: string | undefined) {
  const fs = yield* FileSystem
  // This uses `lstat`, because `stat` fails on the aliases that the Microsoft Store installs.
  const isFile = (path: string) =>
    Effect.match(fs.lstat(path), { onSuccess: ({ type }) => type !== "Directory", onFailure: () => false })
  const isBareName = Paths.baseName(program) === program
  const candidates = isBareName
    ? splitList(yield* envVariable("PATH"))
        .filter(Paths.isAbsolute)
        .map((folder) => Paths.join(folder, program))
    : [Paths.resolve(cwd ?? ".", program)]
  const pathExt = splitList((yield* envVariable("PATHEXT")) || ".COM;.EXE;.BAT;.CMD")
  const suffixes = STARTABLE.test(program) ? [""] : pathExt.filter((suffix) => STARTABLE.test(suffix))
  for (const path of candidates.flatMap((stem) => suffixes.map((suffix) => stem + suffix.toLowerCase()))) {
    if (yield* isFile(path)) return path.replaceAll("/", "\\")
  }
  // Nothing startable was found. If a file has exactly the given name, such as `build.sh`, say why it is refused.
  for (const path of candidates) {
    if (yield* isFile(path)) return yield* refuse("Windows starts only .exe, .com, .cmd and .bat files")
  }
  return yield* PlatformError.systemError({ ...errorSource, _tag: "NotFound", pathOrDescriptor: program })
})

/**
 * The characters that cannot be passed safely to a batch file. cmd.exe expands `%` and `!` even between quotes, and
 * has no escape for a quote or a line break. A trailing backslash would escape the closing quote for any program
 * to which the batch file passes the argument.
 */
const UNQUOTABLE = /["%!\r\n]|\\$/

/** Quotes a word for cmd.exe, unless it has only letters, digits and the punctuation of a plain path. */
const quote = (word: string) => (/^[\w.:\\-]+$/.test(word) ? word : `"${word}"`)

/**
 * Like `ChildProcess.make`, but the program receives each argument unchanged on every system. On Windows, it fails with
 * `NotFound` if there is no such program, and with `BadArgument` if the program cannot be started safely.
 */
export const commandFor = Effect.fnUntraced(function* (
  program: string,
  args: ReadonlyArray<string>,
  options: ChildProcess.CommandOptions = {}
): Effect.fn.Return<ChildProcess.StandardCommand, PlatformError.PlatformError, FileSystem> {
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
})
