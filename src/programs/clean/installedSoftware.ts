/**
 * Recognises the folders where software is usually installed, so that `clean` does not search them. An installed app
 * can look like a project, but deleting its `node_modules` would break it. All the rules apply on every operating
 * system, because one system's disk or backup may be mounted on another.
 */
import type * as Walk from "../../walk/Walk.ts"

/** All hidden folders, and install folders that are recognised by their name or ending alone, such as `Mail.app`. */
const BY_NAME =
  /^\.|^(node_modules|(site|dist)-packages|AppData|Program ?(Data|Files( \(.*\))?)|Application (Data|Support)|WindowsApps|\$Recycle\.Bin|Cellar|Caskroom|steamapps)$|\.(app|framework|asar\.unpacked)$/i

/** Install folders with ordinary names, recognised by an entry beside them. */
const BY_SIBLING: ReadonlyArray<readonly [folder: RegExp, sibling: RegExp]> = [
  // The top of a Linux or Windows system disk.
  [/^(usr|opt|snap|nix)$/, /^(proc|sbin)$/],
  [/^Windows$/i, /^Program Files$/i],
  // An Electron app.
  [/^resources$/i, /^(resources\.pak|LICENSES\.chromium\.html)$/]
]

/** Install folders that are recognised by an entry in them. */
const BY_CONTENT: ReadonlyArray<readonly [folder: RegExp, entry: RegExp]> = [
  // A Python or Conda environment, whatever its name.
  [/^/, /^(pyvenv\.cfg|conda-meta)$/],
  // The Scoop and Flatpak package managers.
  [/^scoop$/i, /^shims$/],
  [/^flatpak$/, /^repo$/],
  // Go's module cache.
  [/^mod$/, /^cache$/]
]

const hasEntry = ({ entries }: Walk.Listing, name: RegExp) => entries.some((it) => name.test(it.name))

/** Recognises an install folder before it is read, by its name and its parent's listing. */
export const isSoftwareBeforeListing = (name: string, parent: Walk.Listing): boolean =>
  BY_NAME.test(name) || BY_SIBLING.some(([folder, sibling]) => folder.test(name) && hasEntry(parent, sibling))

/**
 * Recognises an install folder by its own listing. Any folder named `Library` is assumed to be the macOS `Library`
 * folder, unless it is a project.
 */
export const isSoftwareAfterListing = (
  name: string,
  listing: Walk.Listing,
  isProject: () => boolean
): boolean =>
  (name === "Library" && !isProject()) ||
  BY_CONTENT.some(([folder, entry]) => folder.test(name) && hasEntry(listing, entry))
