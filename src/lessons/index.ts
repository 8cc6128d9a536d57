/**
 * The course's lessons: whole programs to read in both languages. Most are based on a published Haskell
 * program or question, which the lesson calls "the original". A lesson is a folder that holds `program.ts`,
 * its Haskell version `Program.hs`, and `output.txt`, which is recorded from the Haskell version and which
 * both must print. It may hold more `.ts` files.
 *
 * `program.ts` exports `main`, and imports the library from "treetell", as an app would. Its other imports
 * are Effect, files of its own folder, and `setUp.ts`. A lesson's files and `setUp.ts` use distinct top-level
 * names, and only named imports between them, so that the course's site can join them into one file for its
 * editor.
 *
 * The program opens with a comment: a one-line summary, paragraphs that explain it, and then tags, one to a
 * line:
 *
 *     @usage ARGS        the arguments, if it takes any
 *     @original CREDIT   author and title, as the original's page gives them; may repeat
 *     @library TEXT      prose that names treetell's own version of the program; shown last
 *
 * The course shows the two programs side by side, with declarations of the same name in one row. Everything
 * after a line `// Set-up` or `-- Set-up` is folded away. In a lesson that takes arguments, `main` belongs to
 * the set-up: with arguments it works on the user's files, and without them it runs `demo`, the lesson's
 * fixed example. `demo` is not folded away, because it shows how the layers are provided.
 *
 * Some lessons also show two programs that must not compile, `Broken.hs` and `broken.ts`. The compilers'
 * messages are in `Broken.hs.txt` and `broken.ts.txt`.
 */
import type { NodeServices } from "@effect/platform-node/NodeServices"
import type * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

/** What `program.ts` exports. `npm run lesson` refuses arguments for a `main` that declares no parameter. */
export interface LessonModule {
  readonly main: (args: ReadonlyArray<string>) => Effect.Effect<void, Error, NodeServices | Scope.Scope>
}

/** Lessons on one subject. */
export interface Group {
  readonly title: string
  readonly names: ReadonlyArray<string>
}

/** The lessons by subject. Within a group, simple programs come before long ones. */
export const groups: ReadonlyArray<Group> = [
  { title: "Writer", names: ["count-dir", "long-lines", "build-writer", "two-writers", "count-entries"] },
  {
    title: "Errors",
    names: ["each-line", "first-line", "defects", "maybe-chain", "stack-order", "typed-read", "todo"]
  },
  { title: "Walking trees", names: ["file-sizes", "find-in-folder", "layers", "fold-tree", "clean"] },
  {
    title: "Resources and streams",
    names: [
      "timed",
      "resource-catch",
      "recursive-contents",
      "split-stream",
      "parse-sources",
      "callback-stream",
      "click-counter",
      "watch"
    ]
  },
  { title: "Larger programs", names: ["replay", "shared-counter", "gtp-session", "deferred-downloads"] }
]

/** Every lesson, in reading order. */
export const names: ReadonlyArray<string> = groups.flatMap((group) => group.names)
