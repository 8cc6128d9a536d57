/** Reading text: detecting the encoding, named encodings, long lines, and input that arrives in chunks. */
import { describe, expect, it } from "@effect/vitest"
import { Arbitrary, Effect, FileSystem, Option, Stream } from "effect"
import { Find, FirstLine, LongLines, TextFile } from "../../src/index.ts"
import { oneOf, seeded } from "../support/arbitraries.ts"
import { legacy, png, sample, saved, zip } from "../support/texts.ts"
import { onEveryLayer, patched, tree, withLog } from "../support/trees.ts"

const noDisk = Effect.provide(FileSystem.layerNoop({}))
/** An input that is a stream of these chunks, and is named `text` in errors. */
const input = (...chunks) => ({
  path: "text",
  bytes: Stream.fromArray(chunks.map((chunk) => Buffer.from(chunk)))
})
/** One byte for each character, so that `\xe9` is the byte 0xE9. */
const bytes = (text) => Buffer.from(text, "latin1")

/** Collects a stream's elements followed by its error message, and the logged warnings. */
const observe = (stream) =>
  withLog(Stream.runCollect(Stream.catch(stream, (error) => Stream.succeed(error.message)))).pipe(noDisk)

/** The lines of `content`, followed by the error message if reading fails. */
const linesOf = (content, options?) =>
  Effect.map(observe(TextFile.lines(input(content), options)), ([lines]) => lines)

onEveryLayer((it) => {
  it.effect.each(Object.entries(saved))("reads %s", ([name, content]) =>
    Effect.gen(function* () {
      const root = yield* tree({ file: content })
      const [lines, log] = yield* withLog(Stream.runCollect(TextFile.lines(`${root}/file`)))
      expect(lines).toEqual((name === "nfd" ? sample.normalize("NFD") : sample).trimEnd().split("\n"))
      expect(log).toEqual(
        name === "windows-1252" ? [expect.stringMatching(/file: not UTF-8, so read as windows-1252/)] : []
      )
    })
  )

  it.effect("fails with the error that fits the path", () =>
    Effect.gen(function* () {
      const root = yield* tree({ "folder/": "", png })
      for (const [name, _tag] of [
        ["gone", "NotFound"],
        ["folder", "IsADirectory"],
        ["png/x", "NotADirectory"],
        ["png", "BinaryFile"]
      ]) {
        const path = `${root}/${name}`
        expect(yield* Effect.flip(Stream.runDrain(TextFile.stream(path)))).toMatchObject({ _tag, path })
      }
    })
  )

  it.effect("reading a first line takes one read, and closes the file", () =>
    Effect.gen(function* () {
      const root = yield* tree({ file: "line\n".repeat(100_000) })
      const events = []
      const counting = patched((fs) => ({
        open: Effect.fnUntraced(function* (path) {
          const file = yield* fs.open(path)
          yield* Effect.addFinalizer(() => Effect.sync(() => events.push("closed")))
          return {
            read: (buffer) =>
              Effect.tap(file.read(buffer), (length) => Effect.sync(() => events.push(length)))
          }
        })
      }))
      expect(yield* counting(FirstLine.firstLine(`${root}/file`))).toEqual(Option.some("line"))
      expect(events).toEqual([8192, "closed"])
    })
  )
})

describe("text or binary", () => {
  const binary = ["text: binary file"]
  const utf16 = (text) => Buffer.from(text, "utf16le")

  it.effect.each([
    ["nothing", "", []],
    ["only a byte order mark", "\uFEFF", []],
    ["only a newline", "\n", [""]],
    ["a second byte order mark", "\uFEFF\uFEFFa", ["\uFEFFa"]],
    ["a real U+FFFD", "\uFFFD", ["\uFFFD"]],
    ["control codes in UTF-8", "\x01\x02\x03", ["\x01\x02\x03"]],
    ["a NUL past 8 KiB", `${"a".repeat(8192)}\0`, [`${"a".repeat(8192)}\0`]],
    ["a character across the 8 KiB boundary", `${"a".repeat(8191)}é`, [`${"a".repeat(8191)}é`]],
    ["windows-1252 after 8 KiB of ASCII", bytes(`${"a".repeat(9000)}\n\x80\xe9`), ["a".repeat(9000), "€é"]],
    ["windows-1252 that starts with ÿ", bytes("\xffa\x9f"), ["ÿaŸ"]],
    ["Russian in UTF-16 without a byte order mark", utf16("Привет, мир\n"), ["Привет, мир"]],
    ["Japanese in UTF-16 without a byte order mark", utf16("一日本語です😀\n").swap16(), ["一日本語です😀"]],
    ["UTF-16 cut short", utf16("\uFEFFa\nbc").subarray(0, -1), ["a", "text: line 2 is not valid utf-16le"]],
    ["a PNG", png, binary],
    ["a zip", zip, binary],
    ["a NUL in the last byte of 8 KiB", `${"a".repeat(8191)}\0`, binary],
    ["ASCII with a NUL", "hello\0world\n", binary],
    ["UTF-8 with a NUL after a line", "Zürich 12\n\0", binary],
    ["UTF-8 in another script with a NUL", "Привет \0мир\n\n", binary],
    ["windows-1252 with a NUL after a line", bytes("un caf\xe9 noir\n\0"), binary],
    ["Chinese in UTF-16 without a byte order mark", utf16("这是一个文本文件\r\n"), ["这是一个文本文件"]],
    ["names between NULs", "abc\0d\n\0\0", binary],
    ["a line and a NUL", "abcd\n\0", binary],
    ["UTF-32", bytes("\xff\xfe\0\0a\0\0\0"), binary],
    ["control bytes that are not UTF-8", bytes("\x01\x02\xff\x03abc"), binary],
    ["a PDF with no NUL", bytes("%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n"), binary],
    ["a PDF of plain ASCII", "%PDF-1.4\n1 0 obj\n", binary],
    ["a text about PDF", "%PDF-notes\n%PDF-1.4", ["%PDF-notes", "%PDF-1.4"]]
  ])("%s", ([, content, expected]) =>
    Effect.map(linesOf(content), (lines) => expect(lines).toEqual(expected))
  )
})

describe("UTF-8 or windows-1252", () => {
  // A stray byte is one that is not valid UTF-8. `filler` is longer than the 8 KiB that detection examines.
  const filler = "a".repeat(9000)
  const zurich = "Z\xc3\xbcrich"

  it.effect.each([
    ["cut short at the end", `${zurich}\nZ\xc3`, ["Zürich", "ZÃ"]],
    ["a stray byte before", `caf\xe9\n${zurich}`, ["café", "Zürich"]],
    ["a stray byte in the same line", `caf\xe9 ${zurich}`, ["café Zürich"]],
    ["a sequence that lacks its end", `\xe2\x80 ${zurich}`, ["â€ Zürich"]],
    ["a stray byte long before", `caf\xe9\n${filler}\n${zurich}`, ["café", filler, "Zürich"]],
    ["a stray byte long after", `${zurich}\n${filler}\ncaf\xe9`, ["Zürich", filler, "café"]],
    ["Cyrillic long after a stray byte", `\xe9\n${filler}\n\xd0\x93\xd0\xb0`, ["é", filler, "Га"]],
    ["Polish after a stray byte", "caf\xe9\nsi\xc4\x99", ["café", "się"]],
    ["Czech before a stray byte", "dob\xc5\x99e\ncaf\xe9", ["dobře", "café"]],
    ["Polish long after a stray byte", `\xe9\n${filler}\nco\xc5\x9b`, ["é", filler, "coś"]],
    ["a byte order mark and stray bytes", "\xef\xbb\xbf\xe9 \xe9 \xe9 \xe9", ["é é é é"]],
    ["windows-1252 that is UTF-8 by accident", "\x84Gru\xdf\x93", ["„Gruß“"]],
    ["accidental UTF-8 in capitals", "\x93CAF\xc9\x94", ["“CAFÉ”"]],
    ["accidental UTF-8 in French", "\xab\xa0caf\xe9\xa0\xbb", ["«\xa0café\xa0»"]],
    ["accidental UTF-8 late in the file", `\xe9\n${filler}\nGru\xdf\x85`, ["é", filler, "Gruß…"]],
    ["windows-1252 that quotes garbled text", "d\xe9j\xe0 \xe9t\xe9 \xc3\xa9", ["déjà été Ã©"]]
  ])("%s", ([, content, expected]) =>
    Effect.map(observe(TextFile.lines(input(bytes(content)))), (seen) =>
      expect(seen).toEqual([expected, [expect.stringContaining("read as windows-1252")]])
    )
  )

  it.effect.each([0, 1, 2, 3])("a word may be cut after %i bytes", (at) => {
    const word = bytes("si\xc4\x99")
    const chunks = [bytes(`\xe9\n${filler}\n`), word.subarray(0, at), word.subarray(at)]
    return Effect.map(observe(TextFile.lines(input(...chunks))), ([lines]) =>
      expect(lines.at(-1)).toBe("się")
    )
  })

  it.effect.each([`${zurich} \xf0\x9f\x98`, `${filler}\ncaf\xe9\n${zurich}`])(
    "the warning says UTF-8 if the file was read as UTF-8: %#",
    (content) =>
      Effect.map(observe(TextFile.lines(input(bytes(content)))), ([, log]) =>
        expect(log).toEqual([expect.stringContaining("UTF-8 with stray bytes")])
      )
  )
})

describe("the option text", () => {
  it.effect.each([
    ["user=bob\0\nERROR\n", {}, ["user=bob\0", "ERROR"]],
    ["\0\0\0é", {}, ["\0\0\0é"]],
    ["%PDF-1.4\n", {}, ["%PDF-1.4"]],
    [bytes("\0\0\0\xec"), { encoding: "windows-1251" }, ["\0\0\0м"]],
    [saved["utf-16le"], {}, sample.trimEnd().split("\n")]
  ])("reads %j", ([content, options, expected]) =>
    Effect.map(linesOf(content, { ...options, text: true }), (lines) => expect(lines).toEqual(expected))
  )

  it.effect("leading NULs that make a line too long are dropped", () =>
    Effect.map(
      linesOf(Buffer.concat([Buffer.alloc(17 << 20), bytes("one\0\ntwo")]), { text: true }),
      (lines) => expect(lines).toEqual(["one\0", "two"])
    )
  )
})

describe("a named encoding", () => {
  it.effect.each(legacy)("%s", ([encoding, word, content]) =>
    Effect.gen(function* () {
      expect(yield* observe(TextFile.lines(input(content), { encoding }))).toEqual([[word], []])
    })
  )

  it.effect.each([
    [["windows-949", "cp949", "CP-949", "ms949", "uhc", "euc_kr", "949"], "8c63b9e6b0a2c7cf", "똠방각하"],
    [["big5", "cp950", "big5hkscs"], "88628740", "\u00CA\u0304䏰"],
    [["cp932", "sjis", "ShiftJIS"], "8745807f1a", "⑥\x80\x7f\x1a"],
    [["cp936", "gb18030", "cp54936"], "80a6d981308130", "€︐\x80"],
    [["windows-1252", "cp1252", "latin-1", "win1252"], "809f", "€Ÿ"],
    [["iso-8859-16", "latin10", "iso8859_16"], "aa", "Ș"],
    [["cp28605", "latin9"], "a4", "€"],
    [["koi8-u", "koi8u", "cp21866"], "ae", "ў"],
    [["cp65001", "UTF_8", "utf-8-sig"], "efbbbfc3a9", "é"],
    [["utf-16", "utf16le"], "feff00e9", "é"]
  ])("%j decode as the WHATWG standard says", ([labels, hex, text]) =>
    Effect.forEach(labels, (encoding) =>
      Effect.map(linesOf(Buffer.from(hex, "hex"), { encoding }), (lines) => expect(lines).toEqual([text]))
    )
  )

  it.effect.each([
    ["utf-8", bytes("a\r\nb\rc\xff\n"), ["a", "b", "text: line 3 is not valid utf-8"]],
    ["shift_jis", bytes("a\n\x93"), ["a", "text: line 2 is not valid shift_jis"]],
    ["latin1", bytes("\x80"), ["€"]],
    ["latin1", png, ["text: binary file"]],
    ["utf-16le", bytes("\xe5\x65"), ["日"]],
    ["iso-2022-kr", "a", ['text: unknown encoding "iso-2022-kr"']],
    ["constructor", "a", ['text: unknown encoding "constructor"']],
    ["klingon", "a", ['text: unknown encoding "klingon"']]
  ])("%s is strict", ([encoding, content, expected]) =>
    Effect.map(linesOf(content, { encoding }), (lines) => expect(lines).toEqual(expected))
  )
})

describe("long lines", () => {
  const MiB = 1024 * 1024

  it.effect("16 MiB of UTF-8 is the limit, however it arrives", () =>
    Effect.gen(function* () {
      const full = Buffer.from("é".repeat(8 * MiB))
      expect((yield* linesOf(full))[0].length).toBe(8 * MiB)
      for (const chunks of [["a\n", full, "x\n"], [Buffer.concat([bytes("a\n"), full, bytes("x\n")])]]) {
        expect((yield* observe(TextFile.lines(input(...chunks))))[0]).toEqual([
          "a",
          "text: line 2 is longer than 16 MiB"
        ])
      }
    })
  )

  it.effect("finding and measuring have no limit", () =>
    Effect.gen(function* () {
      const huge = input(...Array(17).fill("x".repeat(MiB)), "needle")
      expect(yield* Find.findInFile(huge, "xneedle")).toBe(true)
      expect(yield* Stream.runCollect(LongLines.matchingLines(huge))).toMatchObject([
        { length: 17 * MiB + 6 }
      ])
    }).pipe(noDisk)
  )
})

describe("splitting the input into chunks", () => {
  // Pieces of text that are easy to split wrongly: line ends, accents, surrogate pairs and parts of Hangul syllables.
  const units = [
    "a",
    "b",
    "ab",
    "AB",
    "\n",
    "\r",
    "\r\n",
    "é",
    "e\u0301",
    "\u0323",
    "😀",
    "\u1112",
    "\u1161",
    "\u11AB",
    "ς",
    "\u0301".repeat(40),
    "-".repeat(300)
  ]
  const texts = Arbitrary.map(Arbitrary.array(oneOf(...units)), (parts) => parts.join(""))
  const needles = oneOf("ab", "ba", "e", "é", "ẹ", "한", "😀a", "a\nb", "Σ", "-a", "b-")
  const chunkSizes = Arbitrary.array(oneOf(1, 1, 2, 3, 5, 64, 290, 700), { minLength: 1 })
  // The first 8 KiB are gathered before any is decoded, so the text under test comes after them.
  const head = `${".".repeat(8191)}\n`

  /** Splits the first 8 KiB in two, and the rest into chunks whose lengths cycle through `sizes`. */
  const cut = (content, sizes) => {
    const chunks = [content.subarray(0, 100), content.subarray(100, 8192)]
    for (let at = 8192, turn = 0; at < content.length; at += chunks.at(-1).length) {
      chunks.push(content.subarray(at, at + sizes[turn++ % sizes.length]))
    }
    return chunks
  }

  /** What each program that reads text emits and logs for these chunks. */
  const answers = (chunks, needle, encoding) =>
    Effect.forEach(
      [
        TextFile.lines(input(...chunks), { encoding }),
        Find.findInFolder(input(...chunks), needle, { encoding }),
        Find.findInFolder(input(...chunks), needle, { encoding, ignoreCase: true }),
        Find.matchingLines(input(...chunks), needle, { encoding }),
        LongLines.matchingLines(input(...chunks), { encoding, longerThan: 0 }),
        FirstLine.stream(input(...chunks), { encoding }),
        LongLines.stream(input(...chunks), { encoding, longerThan: 300 }),
        Find.matchingLines(input(...chunks), /b-|^a/, { encoding })
      ],
      observe
    )

  // UTF-8, UTF-16, windows-1252, and UTF-8 with an invalid byte in the middle or at the start.
  const encoders = oneOf(
    (text) => Buffer.from(text),
    (text) => Buffer.from(text, "utf16le"),
    (text) => bytes(text.replace(/[^\n-é]/gu, "\xf0")),
    (text) => Buffer.concat([Buffer.from(text), bytes("\xe9"), Buffer.from(text.slice(8192))]),
    (text) => Buffer.concat([bytes("\xe9"), Buffer.from(text)])
  )

  it.effect.prop(
    "changes no result, error or warning",
    [texts, needles, chunkSizes, encoders, oneOf(undefined, undefined, "utf-8")],
    ([text, needle, sizes, encode, encoding]) =>
      Effect.gen(function* () {
        const content = encode(head + text)
        expect(yield* answers(cut(content, sizes), needle, encoding)).toEqual(
          yield* answers([content], needle, encoding)
        )
      }),
    seeded(300)
  )

  it.effect.prop(
    "gives the results of the whole text in NFC",
    [Arbitrary.filter(texts, (text) => !/\u0301{32}/.test(text)), needles, chunkSizes],
    ([text, needle, sizes]) =>
      Effect.gen(function* () {
        const whole = (head + text).replace(/\r\n?/g, "\n").normalize()
        const [, [found], [foundInAnyCase], [matches], [long]] = yield* answers(
          cut(Buffer.from(head + text), sizes),
          needle,
          undefined
        )
        expect(found.length).toBe(Number(whole.includes(needle)))
        expect(foundInAnyCase.length).toBe(Number(new RegExp(needle, "iu").test(whole)))
        expect(matches.map(({ line, text }) => [line, text])).toEqual(
          whole.split("\n").flatMap((text, at) => (text.includes(needle) ? [[at + 1, text]] : []))
        )
        expect(long.map(({ length }) => length)).toEqual(
          whole
            .split("\n")
            .map((line) => Array.from(line).length)
            .filter(Boolean)
        )
      }),
    seeded(300)
  )
})
