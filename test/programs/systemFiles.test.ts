import { expect, it } from "@effect/vitest"
import { isSystemFile, isSystemMetadata } from "../../src/programs/systemFiles.ts"

const kindOf = (name) =>
  isSystemMetadata(name) ? "metadata" : isSystemFile(name) ? "user files" : "ordinary"

it.each([
  ["metadata", ["._orders.csv", "._two\nlines", "THUMBS.DB", "Icon\r", "@eaDir", "a.pdf:Zone.Identifier"]],
  ["user files", ["#recycle", "$Recycle.Bin", ".Trash-1000", "lost+found", ".nfs000000000189806400000085"]],
  [
    "ordinary",
    ["Icon", "recycle", "Trash", "my._file", "Thumbs-db", "desktop.ini.csv", "lostfound", ".nfs.conf"]
  ]
])("tells %s by the whole name, in any letter case", (kind, names) => {
  expect(names.filter((name) => kindOf(name) !== kind)).toEqual([])
})
