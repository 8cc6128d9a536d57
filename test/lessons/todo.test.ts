import * as NodeServices from "@effect/platform-node/NodeServices"
import { expect, it } from "@effect/vitest"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as FileSystem from "effect/FileSystem"
import * as Layer from "effect/Layer"
import * as PlatformError from "effect/PlatformError"
import * as TestClock from "effect/testing/TestClock"
import * as TestConsole from "effect/testing/TestConsole"
import { chmodSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs"
import { MemoryFileSystem } from "treetell"
import { dispatch } from "../../src/lessons/todo/program.ts"
import { tree } from "../support/trees.ts"

const list = "a\nb\na\n"
const withList = (content, body) =>
  Effect.flatMap(tree({ todo: content }), (root) => Effect.gen(() => body(`${root}/todo`, root))).pipe(
    Effect.provide(NodeServices.layer)
  )
const run = ([command, ...rest], file) => dispatch([command, file, ...rest])
const faulty = (faults) =>
  Layer.effect(
    FileSystem.FileSystem,
    FileSystem.FileSystem.useSync((fs) => ({ ...fs, ...faults(fs) }))
  )
const broken = Effect.fail(
  PlatformError.systemError({ _tag: "Unknown", module: "FileSystem", method: "write" })
)
const halfWritten = (then) => (fs) => ({
  writeFile: (path, bytes) => Effect.andThen(fs.writeFile(path, bytes.slice(0, 1)), then)
})

it.effect.each([
  ["add appends", list, ["add", "c", "d"], "a\nb\na\nc d\n"],
  ["add ends a last line that has no line ending", "a", ["add", "b"], "a\nb\n"],
  ["remove takes the numbered item, not the first like it", list, ["remove", "2"], "a\nb\n"],
  ["bump takes the numbered item, not the first like it", list, ["bump", "2"], "a\na\nb\n"],
  ["the last item can be removed", "a\n", ["remove", "0"], ""],
  ["add follows the last line end", "a\nb\r\n", ["add", "c"], "a\nb\r\nc\r\n"],
  ["an empty line's LF does not join the CR before it", "a\rb\n\n", ["remove", "1"], "a\r\r"],
  ["colour codes are text", "\x1b[1ma\n", ["add", "b\tc"], "\x1b[1ma\nb\tc\n"],
  ["other lines keep their bytes", "é\r\n\nb\r\n", ["bump", "2"], "b\r\né\r\n\n"]
])("%s", ([, before, command, after]) =>
  withList(before, function* (file, root) {
    yield* run(command, file)
    expect([readFileSync(file, "utf8"), readdirSync(root)]).toEqual([after, ["todo"]])
  })
)

it.effect("add makes the file, and view numbers it from 0", () =>
  withList("", function* (_, root) {
    for (const command of [["add", "x"], ["add", "y"], ["view"]]) yield* run(command, `${root}/new`)
    expect(yield* TestConsole.logLines).toEqual(["0 - x", "1 - y"])
  })
)

it.effect.each([
  [["sort"], "BadCommand"],
  [["constructor"], "BadCommand"],
  [["add"], "BadCommand"],
  [["add", "two\nlines"], "BadCommand"],
  [["add", "two\rlines"], "BadCommand"],
  [["add", "a\0"], "BadCommand"],
  [["add", "caf\ufffd"], "BadCommand"],
  [["remove"], "BadNumber"],
  [["remove", "3"], "BadNumber"],
  [["remove", "-1"], "BadNumber"],
  [["remove", "0", "1"], "BadNumber"],
  [["bump", "1.0"], "BadNumber"]
])("%j changes nothing", ([command, tag]) =>
  withList(list, function* (file) {
    expect([(yield* Effect.flip(run(command, file)))._tag, readFileSync(file, "utf8")]).toEqual([tag, list])
  })
)

it.effect.each([
  ["a write that fails halfway", halfWritten(broken)],
  ["a write that is interrupted halfway", halfWritten(Effect.interrupt)],
  ["a rename that fails", () => ({ rename: () => broken })]
])("%s leaves the file whole, and no temporary file", ([, faults]) =>
  withList(list, function* (file, root) {
    for (const name of ["add", "remove", "bump"]) {
      const exit = yield* Effect.exit(Effect.provide(run([name, "1"], file), faulty(faults)))
      expect([exit._tag, readFileSync(file, "utf8"), readdirSync(root)]).toEqual(["Failure", list, ["todo"]])
    }
  })
)

it.effect("a link stays a link, and the file keeps its mode", () =>
  withList(list, function* (file, root) {
    chmodSync(file, 0o600)
    symlinkSync("todo", `${root}/link`)
    yield* run(["remove", "0"], `${root}/link`)
    expect(lstatSync(`${root}/link`).isSymbolicLink()).toBe(true)
    expect([readFileSync(file, "utf8"), lstatSync(file).mode & 0o777]).toEqual(["b\na\n", 0o600])
  })
)

it.effect("a device is not replaced by a file", () =>
  withList(list, function* (file) {
    const device = (fs) => ({
      stat: (path) => Effect.map(fs.stat(path), (info) => ({ ...info, type: "CharacterDevice" }))
    })
    const error = yield* Effect.flip(Effect.provide(run(["add", "x"], file), faulty(device)))
    expect([error.message, readFileSync(file, "utf8")]).toEqual([`${file}: not a regular file`, list])
  })
)

const encoders = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16()
}
const bytesOf = (file) =>
  FileSystem.FileSystem.use((fs) => Effect.map(fs.readFile(file), (all) => Buffer.from(all)))
const forms = Object.keys(encoders).flatMap((encoding) =>
  ["", "\ufeff"].flatMap((mark) => ["\n", "\r\n", "\r"].map((end) => [encoding, mark, end]))
)

it.effect.each(forms)(
  "every command keeps the encoding, byte order mark and line ending %j",
  ([encoding, mark, end]) => {
    const saved = (...lines) => encoders[encoding](mark + lines.join(end))
    return Effect.gen(function* () {
      for (const [command, after] of [
        [["add", "é 𝄞"], saved("a", "b", "é 𝄞", "")],
        [["bump", "2"], saved("é 𝄞", "a", "b", "")],
        [["remove", "1"], saved("é 𝄞", "b", "")]
      ]) {
        yield* run(command, "todo")
        expect(yield* bytesOf("todo")).toEqual(after)
      }
      yield* run(["view"], "todo")
      expect(yield* TestConsole.logLines).toEqual(["0 - é 𝄞", "1 - b"])
    }).pipe(Effect.provide(MemoryFileSystem.layer({ todo: saved("a", "b") })))
  }
)

it.effect.each([
  ["Latin-1", "caf\xe9s\n"],
  ["Shift JIS", "\x93\xfa\x96\x7b\r\n"],
  ["ISO-2022-JP", "\x1b$BF|\x1b(B\n"],
  ["UTF-32", "a\0\0\0\n\0\0\0"],
  ["UTF-32 with a byte order mark", "\xff\xfe\0\0a\0\0\0"],
  ["UTF-16 of either byte order", "a\0"],
  ["UTF-16 that is cut short", "\xff\xfea\0\n"],
  ["UTF-16 with half a surrogate pair", "\xff\xfe\0\xd8\n\0"],
  ["a binary file", "\x7fELF\x02\x01\x01\n"]
])("%s is refused, and kept", ([, content]) => {
  const before = Buffer.from(content, "latin1")
  return Effect.gen(function* () {
    for (const name of ["add", "view", "remove", "bump"])
      expect((yield* Effect.flip(run([name, "0"], "todo")))._tag).toBe("NotEditable")
    expect(yield* bytesOf("todo")).toEqual(before)
  }).pipe(Effect.provide(MemoryFileSystem.layer({ todo: before })))
})

it.live("commands at once lose no item, by whichever name they reach the file", () =>
  withList("", function* (file, root) {
    symlinkSync("todo", `${root}/link`)
    const items = ["a", "b", "c", "d", "e", "f"]
    yield* Effect.forEach(items, (item, n) => run(["add", item], n % 2 ? file : `${root}/link`), {
      concurrency: "unbounded"
    })
    expect(readFileSync(file, "utf8").trim().split("\n").toSorted()).toEqual(items)
  })
)

it.effect("a killed command's temporary file is reported, and left alone", () =>
  Effect.gen(function* () {
    const adding = yield* Effect.forkChild(Effect.flip(run(["add", "x"], "todo")))
    yield* TestClock.adjust("1 minute")
    expect((yield* Fiber.join(adding)).message).toContain("todo.todo-draft is in the way")
    expect([yield* bytesOf("todo"), yield* bytesOf("todo.todo-draft")].map(String)).toEqual([list, "a"])
  }).pipe(Effect.provide(MemoryFileSystem.layer({ todo: list, "todo.todo-draft": "a" })))
)

it.effect("add through a dangling link creates its target", () =>
  withList("", function* (_, root) {
    symlinkSync("new", `${root}/link`)
    yield* run(["add", "x"], `${root}/link`)
    expect(readFileSync(`${root}/new`, "utf8")).toBe("x\n")
  })
)
