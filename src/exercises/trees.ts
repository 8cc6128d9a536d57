/**
 * The sample directory trees that every answer to an exercise is run on. Each exercise's `output.txt` records what its
 * Haskell program printed on the same trees.
 */

export interface Tree {
  /** In each `output.txt`, the line `== NAME` starts the output for this tree. */
  readonly name: string
  /** Contents by path, with one character for each byte. A path that ends in `/` is a folder. */
  readonly files: Readonly<Record<string, string>>
  /** Folders that fail with `PermissionDenied` when read. These paths have no final `/`. */
  readonly locked: ReadonlyArray<string>
}

export const trees: ReadonlyArray<Tree> = [
  {
    name: "with two files",
    files: { "home/.profile": "", "home/notes.txt": "buy milk" },
    locked: []
  },
  {
    name: "with subfolders",
    files: {
      "home/docs/cv.txt": "",
      "home/docs/old/diary.txt": "",
      "home/docs/tax.pdf": "",
      "home/docs/todo/": "",
      "home/music/": "",
      "home/notes.txt": "call the bank"
    },
    locked: []
  },
  { name: "with an empty home", files: { "home/": "" }, locked: [] },
  {
    name: "with a locked folder and a binary file",
    files: {
      "home/docs/cv.txt": "",
      "home/notes.txt": "\x89PNG\r\n\x1a\n\0\0\0\xff",
      "home/photos/2024/": "",
      "home/photos/private/": "",
      "home/work/": ""
    },
    locked: ["home/photos/private"]
  },
  { name: "with no home", files: {}, locked: [] }
]
