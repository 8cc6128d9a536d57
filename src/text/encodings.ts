/**
 * Looks up the encoding that a caller names in the `encoding` option. Node's own decoders differ from the WHATWG
 * Encoding standard and between versions, so the decoders come from the package `@exodus/bytes`. That package is loaded
 * only when an encoding is named.
 *
 * In the standard, an encoding has one name, such as `Shift_JIS`, and several labels, which are its accepted spellings.
 */

export interface Encoding {
  /** The encoding's name in the standard. */
  readonly name: string
  /** Creates a decoder that throws at an invalid byte. */
  readonly makeDecoder: () => { decode(bytes: Uint8Array, options: { stream: boolean }): string }
}

/**
 * For a label of the standard, the code pages and other names that Windows, Python and iconv use for it. They are in
 * lower case, with no hyphens.
 */
const ALIASES = {
  big5: ["950", "big5hkscs"],
  "euc-jp": ["20932", "51932"],
  "euc-kr": ["949", "51949", "uhc"],
  gb18030: ["54936"],
  gbk: ["936", "euccn"],
  ibm866: ["866"],
  "iso-2022-jp": ["50220", "iso2022jp"],
  "iso-8859-13": ["latin7"],
  "iso-8859-14": ["latin8"],
  "iso-8859-15": ["latin9"],
  "iso-8859-16": ["latin10"],
  "koi8-r": ["20866"],
  "koi8-u": ["21866"],
  macintosh: ["10000", "macroman"],
  shift_jis: ["932", "shiftjis"],
  "us-ascii": ["20127"],
  "utf-8": ["65001", "utf8sig"],
  "utf-16be": ["1201"],
  "utf-16le": ["1200"],
  "x-mac-cyrillic": ["10007", "maccyrillic"]
}

const labelOfAlias = (alias: string) => Object.entries(ALIASES).find(([, all]) => all.includes(alias))?.[0]

/** The standard labels that `label` may mean, in the order to try them. */
const candidates = (label: string) => {
  const compactLabel = label.toLowerCase().replace(/[\s_-]/g, "")
  // The number in a label such as `cp1252`, `windows1252` or `1252`.
  const codePage = /^(?:cp|ms|win|windows)?(\d+)$/.exec(compactLabel)?.[1]
  // Code page 28590 + N is ISO-8859-N.
  if (codePage !== undefined)
    return [label, labelOfAlias(codePage), `windows-${codePage}`, `iso-8859-${Number(codePage) - 28590}`]
  // For example, `euckr` becomes `euc-kr`, and `iso885916` becomes `iso-8859-16`.
  const hyphenatedLabel = compactLabel.replace(/^(utf|euc|koi8)/, "$1-").replace(/^iso8859/, "iso-8859-")
  return [label, labelOfAlias(compactLabel), compactLabel, hyphenatedLabel]
}

/** Looks up an encoding by its label. Returns `undefined` for an unknown label. */
export const loadEncoding = async (label: string): Promise<Encoding | undefined> => {
  const { normalizeEncoding, TextDecoder } = await import("@exodus/bytes/encoding.js")
  const name = candidates(label)
    .map((candidate) => candidate && normalizeEncoding(candidate))
    .find(Boolean)
  // The standard maps the encodings that it refuses to decode to "replacement".
  if (!name || name === "replacement") return undefined
  return { name, makeDecoder: () => new TextDecoder(name, { fatal: true }) }
}

/** UTF-16 through the runtime's own decoder. All runtimes agree on it, so `@exodus/bytes` is not needed. */
export const utf16 = (name: "utf-16le" | "utf-16be"): Encoding => ({
  name,
  makeDecoder: () => new TextDecoder(name, { fatal: true })
})
