/** Parses git's configuration files. `git help config` describes the syntax. */

/**
 * One setting. Its name is the section, any subsection and the key, joined by dots. Only the subsection keeps its
 * letter case, so `URL = x` under `[Remote "Main"]` is `["remote.Main.url", "x"]`.
 */
export type ConfigEntry = readonly [name: string, value: string]

/** Matches the next piece of a file. The flag `y` makes `matchAll` stop at invalid text, instead of skipping it. */
const TOKEN = new RegExp(
  [
    // White space, or a comment that begins with `#` or `;`.
    String.raw`[ \t\r\n]+|[#;][^\n]*`,
    // A header: `[section]` or `[section "subsection"]`. In the subsection, `\` escapes the next character.
    String.raw`\[(?<section>[\w.-]+)(?:[ \t]+"(?<subsection>(?:[^"\\\n]|\\[^\n])*)")?\]`,
    // A setting: `key = value`, or `key` alone on its line. The value ends at a comment or at the end of the line. It
    // is any mix of ordinary characters, escapes, and text in double quotes, where `#` and `;` are ordinary too. An
    // escape is a backslash before a newline, `t`, `n`, `b`, a quote or a backslash.
    String.raw`(?<key>[a-z][a-z\d-]*)[ \t]*` +
      String.raw`(?:=(?<value>(?:[^"\\#;\n]|\\[\ntnb"\\]|"(?:[^"\\\n]|\\[\ntnb"\\])*")*)(?=[#;\n])|(?=\n))`
  ].join("|"),
  "giy"
)

/** What a character means after a backslash. A backslash at the end of a line joins that line to the next. */
const ESCAPES: Partial<Record<string, string>> = { "\n": "", t: "\t", n: "\n", b: "\b" }

const unquote = (value: string) =>
  value
    // Trim the white space around the value, and any line continuations (a backslash and a line break) before it.
    .replace(/^(?:[ \t\r]|\\\n)+|[ \t\r]+$/g, "")
    // Remove each quote, and replace each escape with its meaning.
    .replace(/"|\\(.)/gs, (_, escaped = "") => ESCAPES[escaped] ?? escaped)

/** Returns the settings in order. If a line is invalid, parsing stops there and `badLine` is its number. */
export const parse = (
  source: string
): { readonly settings: ReadonlyArray<ConfigEntry>; readonly badLine: number | undefined } => {
  // Remove a byte order mark, and append two line breaks: `TOKEN` needs one after the last value, and a `\` at the end
  // of the file would consume one.
  const text = `${source.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n")}\n\n`
  const settings: Array<ConfigEntry> = []
  let namePrefix = ""
  let parsedLength = 0
  for (const token of text.matchAll(TOKEN)) {
    // In git, a key with no `=` means true.
    const { key, section, subsection, value = "true" } = token.groups ?? {}
    if (section) namePrefix = `${section.toLowerCase()}.`
    if (subsection !== undefined) namePrefix += `${subsection.replace(/\\(.)/gs, "$1")}.`
    if (key) settings.push([namePrefix + key.toLowerCase(), unquote(value)])
    parsedLength += token[0].length
  }
  const badLine = parsedLength < text.length ? text.slice(0, parsedLength).split("\n").length : undefined
  return { settings, badLine }
}

/** Converts a setting's name to the letter case that `parse` returns: `Remote.Main.URL` becomes `remote.Main.url`. */
export const canonicalName = (name: string): string =>
  name.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase())

/** Reads a value as a boolean. It is false if it is absent, empty, zero, `false`, `no` or `off`. */
export const isTrue = (value = ""): boolean => !/^(false|no|off|0*)$/i.test(value)
