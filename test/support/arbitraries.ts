import { Arbitrary, Schema } from "effect"

export const seeded = (runs) => ({ arbitrary: { seed: 1, runs, size: 30 } })

export const oneOf = (...values) =>
  Arbitrary.map(Arbitrary.schema(Schema.Literals(values.map((_, index) => index))), (index) => values[index])

/** Generates arguments for `tree`, with paths made of `names` and contents from `leaves`. `null` is a folder. */
export const trees = (names, leaves) =>
  Arbitrary.map(
    Arbitrary.array(
      Arbitrary.all([Arbitrary.array(oneOf(...names), { minLength: 1, maxLength: 4 }), oneOf(...leaves)]),
      { maxLength: 30 }
    ),
    (drawn) => {
      const files = {}
      for (const [parts, leaf] of drawn) {
        const path = parts.join("/")
        const clashes = (key) =>
          `${key}/`.startsWith(`${path}/`) || (!key.endsWith("/") && path.startsWith(`${key}/`))
        if (!Object.keys(files).some(clashes)) files[leaf === null ? `${path}/` : path] = leaf ?? ""
      }
      return files
    }
  )

/** Names that sort differently as UTF-8 bytes, as UTF-16, and with a slash appended. */
export const awkwardNames = ["a", "a.b", "a b", "B", ".h", "x\ny", "[*]", "é", "\uFF5E", "😀"]
