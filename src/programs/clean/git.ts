/**
 * Asks git which files of a build folder it tracks, and whether it ignores a folder. A repository's configuration can
 * name programs for git to run. `clean` must not run code from the folders that it examines, so this file turns those
 * features off.
 *
 * Below, `top` is the top folder of a repository. A folded path is one that `foldCase` has put in lower case and in
 * Unicode's composed form (NFC), so that two spellings of it compare equal.
 */
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import type { PlatformError } from "effect/PlatformError"
import type { ChildProcessSpawner } from "effect/process/ChildProcessSpawner"
import * as Stream from "effect/Stream"
import * as Names from "../../disk/names.ts"
import * as Paths from "../../disk/paths.ts"
import { describeError } from "../../disk/platformError.ts"
import { commandFor } from "../executable.ts"

export class GitFailed extends Data.TaggedError("GitFailed")<{ readonly message: string }> {}

type GitEffect<A> = Effect.Effect<A, GitFailed, ChildProcessSpawner | FileSystem>

const toGitFailed = (error: PlatformError) =>
  new GitFailed({ message: error.reason._tag === "NotFound" ? "git is not installed" : describeError(error) })

const notUtf8 = () => new GitFailed({ message: "a name that is not UTF-8 cannot be passed to git" })

/** Unsets `GIT_DIR` and other variables that could point git at another repository, or change how it reads paths. */
export const withoutGitVariables: Record<string, undefined> = Object.fromEntries(
  `DIR WORK_TREE INDEX_FILE COMMON_DIR OBJECT_DIRECTORY NAMESPACE
   LITERAL_PATHSPECS GLOB_PATHSPECS NOGLOB_PATHSPECS ICASE_PATHSPECS`
    .split(/\s+/)
    .map((name) => [`GIT_${name}`, undefined])
)

/** Decodes git's output. The bytes of a name that is not UTF-8 are preserved, as in a directory listing. */
const collect = (output: Stream.Stream<Uint8Array, PlatformError>) =>
  Effect.map(Stream.mkUint8Array(output), Names.fromBytes)

/** Runs git in `top`, with `core.fsmonitor` (a program that git would run) turned off. */
const git = Effect.fnUntraced(
  function* (top: string, args: ReadonlyArray<string>, successCodes: ReadonlyArray<number> = [0]) {
    if (![top, ...args].every((arg) => arg.isWellFormed())) return yield* notUtf8()
    const command = yield* commandFor("git", ["-C", top, "-c", "core.fsmonitor=", ...args], {
      stdin: "ignore",
      extendEnv: true,
      env: {
        ...withoutGitVariables,
        // If this repository is broken, git must fail instead of falling back to a repository in a parent folder.
        GIT_CEILING_DIRECTORIES: Paths.parentOf(top),
        // Forbid fetching. A partial clone would fetch missing objects by running a command that its configuration
        // names.
        GIT_ALLOW_PROTOCOL: "none",
        GIT_NO_LAZY_FETCH: "1"
      }
    })
    const child = yield* command
    const [stdout, stderr, code] = yield* Effect.all(
      [collect(child.stdout), collect(child.stderr), child.exitCode],
      { concurrency: "unbounded" }
    )
    if (successCodes.includes(code)) return { code, stdout }
    const why = stderr.trim().split("\n")[0] || `exit code ${code}`
    return yield* new GitFailed({ message: `git failed: ${why}` })
  },
  Effect.scoped,
  Effect.catchTag("PlatformError", (error) => Effect.fail(toGitFailed(error)))
)

const pathInRepository = (top: string, path: string) => Paths.relativeIfInside(top, path) ?? path

/** The files in `folder` that the repository at `top` tracks, as folded paths relative to `folder`. */
const trackedBy = Effect.fnUntraced(function* (top: string, folder: string) {
  if (!folder.isWellFormed()) return yield* notUtf8()
  const path = pathInRepository(top, folder)
  // The path must match in any letter case, but git's `icase` works only for ASCII letters. So give git only the part
  // of the path before the first name that is not ASCII. For `src/École/build`, git lists all of `src`, and that list
  // is filtered below. In the pattern, `[^ -~]` is any character that is not printable ASCII.
  const asciiPart = path.replace(/(^|\/)[^/]*[^ -~].*/s, "")
  const pathspec = asciiPart ? `:(literal,icase)${asciiPart}` : "."
  const { stdout } = yield* git(top, ["ls-files", "-z", "--", pathspec])
  const prefix = Names.foldCase(`${path}/`)
  const tracked = stdout.split("\0").map(Names.foldCase)
  // If `folder` is a submodule, git lists the folder itself. The slash after `file` lets it match, and it appears in
  // the result as "".
  return tracked.filter((file) => `${file}/`.startsWith(prefix)).map((file) => file.slice(prefix.length))
})

/** Whether the repository at `top` ignores `path`. */
export const ignores = (top: string, path: string): GitEffect<boolean> =>
  Effect.map(
    git(top, ["check-ignore", "-q", "--", `./${pathInRepository(top, path)}`], /* successCodes */ [0, 1]),
    ({ code }) => code === 0
  )

/** The top folders of the repositories that contain `folder`, nearest first. */
const repositoriesAbove = (folder: string) =>
  Effect.filter(Paths.ancestors(folder).slice(1), (top) =>
    FileSystem.use((fs) => Effect.as(fs.lstat(Paths.join(top, ".git")), true)).pipe(
      Effect.catchReason("PlatformError", "NotFound", () => Effect.succeed(false)),
      Effect.mapError(toGitFailed)
    )
  )

/** The files in the real path `folder` that any repository above it tracks, as folded paths relative to the folder. */
export const trackedIn = (folder: string): GitEffect<ReadonlySet<string>> =>
  repositoriesAbove(folder).pipe(
    Effect.flatMap(Effect.forEach((top) => trackedBy(top, folder))),
    Effect.map((lists) => new Set(lists.flat()))
  )

/**
 * Whether the nearest repository ignores `folder`, but not `marker`, the file that identifies the project. A repository
 * that ignores both probably ignores the whole project, which says nothing about whether the folder is build output.
 */
export const ignoresBuildFolder = (folder: string, marker: string): GitEffect<boolean> =>
  Effect.gen(function* () {
    const [top] = yield* repositoriesAbove(folder)
    return top !== undefined && (yield* ignores(top, folder)) && !(yield* ignores(top, marker))
  })
