/**
 * Splits and joins paths, without looking at the disk.
 *
 * A path is an optional _anchor_ and a list of _names_. For example, `/a/b` has the anchor `/`, and the names `a`
 * and `b`.
 *
 * On Windows `\` is a separator as well as `/`, and the anchor may be a drive (`C:\`) or a network share
 * (`\\server\share\`). On other systems a backslash is an ordinary character.
 */
declare const process: { readonly platform?: string } | undefined

export const isWindows: boolean = typeof process === "object" && process.platform === "win32"

const SEPARATORS = isWindows ? /[\\/]+/ : /\/+/

/**
 * Matches a path's anchor. On Windows the alternatives are, in order: `\\server\share\` (perhaps written
 * `\\?\UNC\server\share\`) or `\\?\C:\`; a drive, `C:` or `C:\`; and a lone separator.
 */
const ANCHOR = isWindows
  ? /^(?:[\\/]{2}(?:[?.][\\/]UNC[\\/])?[^\\/]+[\\/]+[^\\/]+[\\/]?|[a-z]:[\\/]?|[\\/])?/i
  : /^\/?/

/** The anchor of a path is what comes before its first name: `/`, `C:\`, `C:`, `\\server\share\`, or nothing. */
export const anchorOf = (path: string): string => ANCHOR.exec(path)?.[0] ?? ""

/** Whether `path` has no anchor. On Windows, `\a` and `C:a` are neither relative nor absolute. */
export const isRelative = (path: string): boolean => anchorOf(path) === ""

/** Whether `path` is independent of the working directory and, on Windows, of the current drive. */
export const isAbsolute = (path: string): boolean =>
  // The anchors `\` and `C:` are the only ones shorter than `C:\`.
  isWindows ? anchorOf(path).length > 2 : path.startsWith("/")

/** The names after the anchor, including any `.` and `..`. */
export const namesOf = (path: string): Array<string> =>
  path
    .slice(anchorOf(path).length)
    .split(SEPARATORS)
    .filter((name) => name !== "")

/**
 * Like `namesOf`, but on Windows a drive or a share is included. `c:\a` gives `["C:", "a"]`, with the drive in upper
 * case, and `\\server\share\a` gives `["server", "share", "a"]`.
 */
export const namesWithDrive = (path: string): Array<string> => {
  const anchor = anchorOf(path).replace(/^.:/, (drive) => drive.toUpperCase())
  return [...(anchor.match(/[^\\/]+/g) ?? []), ...namesOf(path)]
}

/** Appends `name` without normalising `directory`. On Windows the separator is `\` if `directory` contains one. */
export const join = (directory: string, name: string): string => {
  if (!isWindows) return directory.endsWith("/") ? directory + name : `${directory}/${name}`
  const separator = directory.includes("\\") ? "\\" : "/"
  // A bare drive gets no separator: `F:a` is in the current folder of that drive, and `F:\a` is at its top.
  const prefix = /[\\/]$|^[a-z]:$/i.test(directory) ? directory : directory + separator
  return prefix + name.replaceAll("/", separator)
}

/** Resolves `path` against the directory `base`. On Windows `\a` starts at the top of the drive of `base`. */
export const resolve = (base: string, path: string): string => {
  const anchor = anchorOf(path)
  if (anchor === "") return join(base, path)
  return isWindows && anchor.length === 1 ? anchorOf(base).replace(/[\\/]$/, "") + path : path
}

/** The last name of `path`. A path with no names, such as `/`, is returned unchanged. */
export const baseName = (path: string): string => namesOf(path).at(-1) ?? path

/** Returns the directory that contains `path`. A path with no names, such as `/`, is its own parent. */
export const parentOf = (path: string): string => {
  const anchor = anchorOf(path)
  const lastName = isWindows ? /[\\/]*[^\\/]+[\\/]*$/ : /\/*[^/]+\/*$/
  const parent = anchor + path.slice(anchor.length).replace(lastName, "")
  return parent || "."
}

/** A path split into a base folder and the names that follow it, none of which is `.` or `..`. */
export interface SplitPath {
  readonly base: string
  readonly names: ReadonlyArray<string>
}

/**
 * Removes each `.` and `..` from the path `base` + `namesWithDots`. A `..` cancels the name before it. If no name is
 * left to cancel, `base` moves up to its parent. For example, `/a/b` + `../c/./d` becomes `/a` + `c/d`.
 */
export const collapseDots = (base: string, namesWithDots: ReadonlyArray<string>): SplitPath => {
  const names: Array<string> = []
  for (const name of namesWithDots) {
    if (name === ".") continue
    if (name !== "..") names.push(name)
    else if (names.length > 0) names.pop()
    else base = parentOf(base)
  }
  return { base, names }
}

/** Joins a `SplitPath` into one path. */
export const fromSplit = ({ base, names }: SplitPath): string => names.reduce(join, base)

/** Joins `directory` and the relative `path`, and removes the `.` and `..` in `path`: `/a/b` and `../c` give `/a/c`. */
export const joinNormalized = (directory: string, path: string): string =>
  fromSplit(collapseDots(directory, namesOf(path)))

/** `path` and each directory above it, nearest first. */
export const ancestors = (path: string): Array<string> =>
  parentOf(path) === path ? [path] : [path, ...ancestors(parentOf(path))]

/** The same path with `/` between its names, as git and globs expect. */
export const withSlashes = (path: string): string => (isWindows ? path.replaceAll("\\", "/") : path)

/**
 * Returns a function that removes the prefix `root` from a path below it, with `/` as the separator on every system.
 */
export const relativeTo = (root: string): ((path: string) => string) => {
  const { length } = join(root, "")
  return (path) => withSlashes(path.slice(length))
}

/** Normalises an anchor or a name for comparison. `\\?\C:\` equals `C:\`, and `\\?\UNC\server` equals `\\server`. */
const comparable = (part: string) =>
  isWindows
    ? withSlashes(part)
        .toLowerCase()
        .replace(/^\/\/[?.]\/(unc\/)?/, (_, share) => (share ? "//" : ""))
        .replace(/\/$/, "")
    : part

/**
 * Returns the relative path from `outer` to `inner`. The result is `""` if they are equal, and `undefined` if `inner`
 * is outside `outer`. Links are not resolved, so pass real paths.
 */
export const relativeIfInside = (outer: string, inner: string): string | undefined => {
  const outerParts = [anchorOf(outer), ...namesOf(outer)]
  const innerParts = [anchorOf(inner), ...namesOf(inner)]
  const isInside = outerParts.every((part, index) => comparable(part) === comparable(innerParts[index] ?? ""))
  return isInside ? innerParts.slice(outerParts.length).join("/") : undefined
}
