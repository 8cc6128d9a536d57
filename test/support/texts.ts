const utf8 = (text) => Buffer.from(text)
const little = (text) => Buffer.from(text, "utf16le")
const big = (text) => little(text).swap16()
const CP1252 = { "€": 0x80, "“": 0x93, "”": 0x94 }

export const sample = "Café “crème” à 5 €\n\nshort\nune dernière ligne, déjà plus longue\n"

/** `sample` in each encoding and line ending that an editor might save it in. */
export const saved = {
  "utf-8": utf8(sample),
  "utf-8 with a mark": utf8(`\uFEFF${sample}`),
  "utf-16le": little(sample),
  "utf-16be": big(sample),
  "utf-16le with a mark": little(`\uFEFF${sample}`),
  "utf-16be with a mark": big(`\uFEFF${sample}`),
  "windows-1252": Buffer.from(
    Array.from(sample, (character) => CP1252[character] ?? character.charCodeAt(0))
  ),
  crlf: utf8(sample.replaceAll("\n", "\r\n")),
  cr: utf8(sample.replaceAll("\n", "\r")),
  "mixed ends": utf8(sample.replace("\n", "\r\n").replace("short\n", "short\r")),
  nfd: utf8(sample.normalize("NFD")),
  "no final newline": utf8(sample.trimEnd())
}

/** A word and a newline in encodings that cannot be distinguished from windows-1252. */
export const legacy = [
  ["shift_jis", "日本語", Buffer.from("93fa967b8cea0a", "hex")],
  ["gbk", "中文字", Buffer.from("d6d0cec4d7d60a", "hex")],
  ["euc-kr", "한국어", Buffer.from("c7d1b1b9beee0a", "hex")],
  ["windows-1251", "мир", Buffer.from("ece8f00a", "hex")]
]

export const png = Buffer.from("89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489", "hex")
export const zip = Buffer.from(`504b0506${"00".repeat(18)}`, "hex")
