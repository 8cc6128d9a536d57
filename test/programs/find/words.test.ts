/** Word matching, compared with GNU grep in a UTF-8 locale. */
import { expect, it } from "@effect/vitest"
import { Effect, Stream } from "effect"
import { spawnSync } from "node:child_process"
import { parsePattern } from "../../../src/cli/pattern.ts"
import { Find, MemoryFileSystem } from "../../../src/index.ts"

const lines = [
  ["über Geld", "darüber", "Über", "ÜBER-all", "überall über", "_über", "über2", "(über)", "café", "caf"],
  ["мир", "Мир!", "примирение", "λόγος", "ΛΌΓΟΣ", "שלום עולם", "سلام", "x٣", "x²", "x‿", "x€", "x"],
  ["日本", "日本語", "한국 어", "किताब", "हिन्दी", "a - b", "a-b", "ü-ü", "é.é", "", " ", "\\w", "b\b"],
  ["a😀a", "😀", "𠮷x", "x𐐀", "𐐀"]
].flat()

const grep = (args, among) => {
  const { status, stdout } = spawnSync("grep", ["-an", ...args], {
    input: `${among.join("\n")}\n`,
    env: { PATH: process.env["PATH"], LC_ALL: "C.UTF-8" },
    encoding: "utf8"
  })
  expect(status).toBeLessThan(2)
  return stdout.split("\n").slice(0, -1)
}

const input = (...chunks) => ({ path: "-", bytes: Stream.fromArray(chunks.map((text) => Buffer.from(text))) })

const noDisk = Effect.provide(MemoryFileSystem.layer({}))

/** Checks the lines in both normal forms, and each line as a file of its own, against grep's answer for NFC. */
const agrees = Effect.fnUntraced(function* (search, grepArgs, wholeWord, among = lines) {
  for (const ignoreCase of [false, true]) {
    const options = { ignoreCase, wholeWord, unicodeWords: true }
    const expected = grep([...(ignoreCase ? ["-i"] : []), ...(wholeWord ? ["-w"] : []), ...grepArgs], among)
    for (const form of ["NFC", "NFD"]) {
      const text = `${among.join("\n")}\n`.normalize(form)
      const found = yield* Stream.runCollect(Find.matchingLines(input(text), search, options))
      expect(found.map(({ line, text }) => `${line}:${text}`)).toEqual(expected)
    }
    const files = yield* Effect.filter(
      among.map((text, index) => [index + 1, text]),
      ([, text]) => Find.findInFile(input(text || "\n"), search, options)
    )
    expect(files.map((file) => file.join(":"))).toEqual(expected)
  }
}, noDisk)

it.effect.each(["über", "caf", "мир", "λόγος", "שלום", "x", "日本", "한국", "ताब", "हिन", "-", "(über", "a"])(
  "-w %j",
  (text) => agrees(text, ["-Fe", text], true)
)

it.effect.each(
  String.raw`\büber\b \Büber über\B caf\b \bмир\b \Bмир\B \bx\b x\B ^\w+$ ^\w{2}$ ^\W+$ \w\W\w \B \b ^\B \\w
  (\w)-\1 \b(über|日本)\b`.split(/\s+/)
)("-E %s", (source) => Effect.flatMap(parsePattern(source), (it) => agrees(it, ["-Ee", source], false)))

it.effect.each(["über|überall", "ü.*r", "^x", "\\w{3}"])("-Ew %s", (source) =>
  Effect.flatMap(parsePattern(source), (it) => agrees(it, ["-Ee", source], true))
)

it.effect("-w with an empty text matches between two non-word characters", () => {
  // Here grep 3.8 also finds a match inside the bytes of some characters that are not letters.
  const among = lines.filter((line) => line !== "हिन्दी" && line !== "a😀a")
  return Effect.andThen(agrees("", ["-Fe", ""], true, among), agrees(/x?/u, ["-Ee", "x?"], true, among))
})

// grep has no escapes inside brackets, so it gets the same class in its own syntax.
it.effect.each([
  ["^[\\w ]+$", "^[[:alnum:]_ ]+$"],
  ["^[^\\w]+$", "^\\W+$"],
  ["^[\\Wü]+$", "^(\\W|ü)+$"],
  ["^[^\\W_]+$", "^[[:alnum:]]+$"],
  ["b[\\b]", "b\b"]
])("-E %s", ([source, posix]) =>
  Effect.flatMap(parsePattern(source), (it) => agrees(it, ["-Ee", posix], false))
)

it.effect.each([
  ["\\bü\\-\\w\\b", "\\bü-\\w\\b", false],
  ["^[\\w-.]+$", "^[[:alnum:]_.-]+$", false],
  ["^[\\W-ü]+$", "^(\\W|ü)+$", false],
  ["über\\-?", "über-?", true]
])("-E %s, which is valid only without the flag u", ([source, posix, wholeWord]) => {
  const upToFFFF = lines.filter((line) => !/[\u{10000}-\u{10FFFF}]/u.test(line))
  return Effect.flatMap(parsePattern(source), (it) => agrees(it, ["-Ee", posix], wholeWord, upToFFFF))
})

it.effect.each([
  ["darüber 𐐀über über𐐀 𐐀über. überall", false],
  ["darüber 😀über😀 überall", true],
  ["darüber über", true]
])("a whole word does not depend on where a stream is cut: %s", ([text, found]) =>
  Effect.gen(function* () {
    const characters = Array.from(text)
    // Nothing is decoded until 8 KiB have arrived.
    const head = " ".repeat(8192)
    const cuts = characters.map((_, at) => [characters.slice(0, at).join(""), characters.slice(at).join("")])
    for (const chunks of [characters, ...cuts])
      expect(yield* Find.findInFile(input(head, ...chunks), "über", { wholeWord: true })).toBe(found)
  }).pipe(noDisk)
)
