import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import * as MemoryFileSystem from "../../src/disk/MemoryFileSystem.ts"
import { describeError } from "../../src/disk/platformError.ts"
import { commandFor } from "../../src/programs/executable.ts"
import { loadedOnWindows, onDrives, withEnv } from "../support/systems.ts"

const windows = await loadedOnWindows(() => import("../../src/programs/executable.ts"))

const files =
  "here/git.exe here/own.cmd here/sub/git.exe one/mvn one/git.exe/ one/both.bat one/both.exe one/x.ps1"
const disk = MemoryFileSystem.layer(
  Object.fromEntries(
    [...files.split(" "), "t w o/git.exe", "t w o/mvn.cmd"].map((path) => [`/C/${path}`, ""])
  )
)

/** The command line that would be started, or why there is none. */
const started = (program, args = [], env = {}, options?) =>
  windows.commandFor(program, args, options).pipe(
    Effect.match({
      onSuccess: ({ args, command, options }) =>
        [options.shell, command, ...args].filter(Boolean).join(" | "),
      onFailure: describeError
    }),
    onDrives("C:\\here"),
    withEnv({ Path: '.;;sub;C:sub;\\here;C:\\one;"C:\\t w o"', SystemRoot: "C:\\Win", ...env }),
    Effect.provide(disk)
  )

const CMD = "C:\\Win\\System32\\cmd.exe"

it.effect.each([
  ["git", "C:\\t w o\\git.exe"],
  ["GIT.EXE", "C:\\t w o\\GIT.EXE"],
  ["mvn", `${CMD} | "C:\\t w o\\mvn.cmd"`],
  ["both", "C:\\one\\both.exe"],
  ["own", "NotFound"],
  ["./own", `${CMD} | .\\.\\own.cmd`],
  ["x.ps1", "Windows starts only .exe, .com, .cmd and .bat files"]
])("on Windows, %s is %s", ([program, expected]) =>
  Effect.map(started(program), (line) => expect(line).toBe(expected))
)

it.effect("PATHEXT gives the order of the extensions", () =>
  Effect.map(started("both", [], { PATHEXT: ".PS1;.BAT;.EXE" }), (line) =>
    expect(line).toBe(`${CMD} | C:\\one\\both.bat`)
  )
)

it.effect("a batch file gets its arguments in quotes, and a program gets them as they are", () =>
  Effect.gen(function* () {
    expect(yield* started("both.bat", ["clean", "a&b", ""])).toBe(`${CMD} | C:\\one\\both.bat clean "a&b" ""`)
    expect(yield* started("both", ['%a" &'])).toBe('C:\\one\\both.exe | %a" &')
  })
)

it.effect.each(['a"b', "%OS%", "!OS!", "a\nb", "a\r", "a b\\"])("a batch file is not given %j", (argument) =>
  Effect.map(started("mvn", [argument]), (line) => expect(line).toMatch(/^a batch file would misread/))
)

it.effect("on other systems the program is left for the system to find", () =>
  Effect.gen(function* () {
    const command = yield* commandFor("x.cmd", ["%a"], { cwd: "/d" })
    expect(command).toMatchObject({ command: "x.cmd", args: ["%a"], options: { cwd: "/d" } })
  }).pipe(Effect.provide(disk))
)
