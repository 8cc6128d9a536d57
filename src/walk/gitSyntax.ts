/** Parses git's configuration files. `git help config` describes the syntax. */

/** A name such as `core.excludesfile`, in lower case except for a subsection, and its value. */
export type ConfigEntry = readonly [name: string, value: string]

const TOKEN = new RegExp(
  [
    String.raw`[ \t\r\n]+|[#;][^\n]*`,
    String.raw`\[(?<section>[\w.-]+)(?:[ \t]+"(?<subsection>(?:[^"\\\n]|\\[^\n])*)")?\]`,
    String.raw`(?<key>[a-z][a-z\d-]*)[ \t]*` +
      String.raw`(?:=(?<value>(?:[^"\\#;\n]|\\[\ntnb"\\]|"(?:[^"\\\n]|\\[\ntnb"\\])*")*)(?=[#;\n])|(?=\n))`
  ].join("|"),
  "giy"
)

const ESCAPES: Partial<Record<string, string>> = { "\n": "", t: "\t", n: "\n", b: "\b" }

const unquote = (value: string) =>
  value
    .replace(/^(?:[ \t\r]|\\\n)+|[ \t\r]+$/g, "")
    .replace(/"|\\(.)/gs, (_, escaped = "") => ESCAPES[escaped] ?? escaped)

/** Returns the settings in order. If a line is invalid, parsing stops there and `badLine` is its number. */
export const parse = (
  source: string
): { readonly settings: ReadonlyArray<ConfigEntry>; readonly badLine: number | undefined } => {
  const text = `${source.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n")}\n\n`
  const settings: Array<ConfigEntry> = []
  let prefix = ""
  let end = 0
  for (const token of text.matchAll(TOKEN)) {
    const { key, section, subsection, value = "true" } = token.groups ?? {}
    if (section) prefix = `${section.toLowerCase()}.`
    if (subsection !== undefined) prefix += `${subsection.replace(/\\(.)/gs, "$1")}.`
    if (key) settings.push([prefix + key.toLowerCase(), unquote(value)])
    end += token[0].length
  }
  return { settings, badLine: end < text.length ? text.slice(0, end).split("\n").length : undefined }
}

/** Converts a setting's name to the letter case that `parse` returns. */
export const canonical = (name: string): string =>
  name.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase())

export const isTrue = (value = ""): boolean => !/^(false|no|off|0*)$/i.test(value)
