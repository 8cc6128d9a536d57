/** The functions of `paths.ts`, as they behave on POSIX and on Windows. */
import { describe, expect, it } from "@effect/vitest"
import * as Posix from "../../src/disk/paths.ts"
import { loadedOnWindows } from "../support/systems.ts"

const Windows = await loadedOnWindows(() => import("../../src/disk/paths.ts"))

/** Parses a table whose cells are separated by spaces. The cell `-` is `""`, and `none` is `undefined`. */
const table = (text) =>
  text.raw[0]
    .trim()
    .split("\n")
    .map((row) =>
      row
        .trim()
        .split(/ +/)
        .map((cell) => (cell === "none" ? undefined : cell.replace(/^-$/, "")))
    )

// The columns of each table:
// - parts: path, anchor, parent, base name, whether the path is absolute
// - joins: directory, name, joined path
// - resolves: base, path, resolved path
// - relatives: outer path, inner path, the relative path from outer to inner
describe.each([
  {
    system: "POSIX",
    Paths: Posix,
    parts: table`
      /        /  /     /     yes
      //a//b/  /  //a   b     yes
      /a       /  /     a     yes
      a        -  .     a     no
      a/b\c    -  a     b\c   no
      C:\a     -  .     C:\a  no`,
    joins: table`
      /    a    /a
      a/   b/c  a/b/c
      a\   b    a\/b
      F:   a    F:/a`,
    resolves: table`
      /a  b   /a/b
      /a  /b  /b`,
    relatives: table`
      /       /a/b        a/b
      /a      /a/         -
      /a/app  /a/app-old  none
      /a      /A/b        none
      /a/b    /a          none`
  },
  {
    system: "Windows",
    Paths: Windows,
    parts: table`
      C:\                 C:\                C:\                C:\           yes
      C:/a\b\             C:/                C:/a               b             yes
      C:a                 C:                 C:                 a             no
      \a                  \                  \                  a             no
      a\b/c               -                  a\b                c             no
      \\host\share\a      \\host\share\      \\host\share\      a             yes
      \\host\share        \\host\share       \\host\share       \\host\share  yes
      \\?\C:\a            \\?\C:\            \\?\C:\            a             yes
      \\?\UNC\host\s\a    \\?\UNC\host\s\    \\?\UNC\host\s\    a             yes`,
    joins: table`
      src\    gen  src\gen
      src     gen  src/gen
      C:\a    b/c  C:\a\b\c
      C:/a    b/c  C:/a/b/c
      F:      a    F:a
      F:\     a    F:\a`,
    resolves: table`
      C:\a  b     C:\a\b
      C:\a  D:/b  D:/b
      D:\a  /b    D:/b
      a     \b    \b`,
    relatives: table`
      C:\          c:/A/b            A/b
      C:\a\app     C:\a\app-old      none
      C:\a         D:\a              none
      C:\ß         C:\SS             none
      C:\a         \\?\C:\a\b        b
      \\host\s     \\?\UNC\HOST\s\a  a`
  }
])("$system", ({ joins, parts, Paths, resolves, relatives }) => {
  it.each(parts)("takes %s apart", (path, anchor, parent, name, absolute) => {
    expect([Paths.anchorOf(path), Paths.parentOf(path), Paths.baseName(path)]).toEqual([anchor, parent, name])
    expect(Paths.isAbsolute(path)).toBe(absolute === "yes")
    expect(Paths.ancestors(path).at(-1)).toBe(anchor || ".")
  })

  it.each(joins)("joins %s and %s", (directory, name, joined) => {
    expect(Paths.join(directory, name)).toBe(joined)
    expect(Paths.relativeTo(directory)(joined)).toBe(name)
  })

  it.each(resolves)("from %s, resolves %s", (base, path, resolved) => {
    expect(Paths.resolve(base, path)).toBe(resolved)
  })

  it.each(relatives)("finds the relative path from %s to %s", (outer, inner, relative) => {
    expect(Paths.relativeIfInside(outer, inner)).toBe(relative)
  })
})
