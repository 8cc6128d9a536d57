/**
 * Checks a learner's answer to an exercise, for the course's page and for the terminal. An answer passes if it:
 *
 * 1. compiles without a warning, and has no escape hatch such as `any` or a cast;
 * 2. exports every name that the model solution exports, with a matching type;
 * 3. prints the same lines and ends the same way as the Haskell version, on each of a few sample directory trees.
 */
import type { CheckDescription } from "../../exercises/cases.ts"
import { type Tree, trees } from "../../exercises/trees.ts"
import type { AskCompiler, Problem } from "../compiler/types.ts"
import { run } from "./run.ts"
import type { StartSandbox } from "./types.ts"

/** All that the checker needs of an exercise. */
export interface Expectation {
  /** The source of the model solution. */
  readonly solution: string
  /**
   * The test code, in the order in which it is evaluated. The last module is the exercise's own `check.ts`, which runs
   * the answer, and the others are its helpers. The list is empty if the answer is a type, which cannot be run.
   */
  readonly modules: ReadonlyArray<{ readonly name: string; readonly code: string }>
  /** What the Haskell printed. For each tree: a line `== NAME`, the program's own lines, and a line `=> OUTCOME`. */
  readonly output: string
}

/** One thing that is wrong with an answer. */
export interface Finding {
  /** What is wrong. The text may hold inline `code`. */
  readonly message: string
  /** Lines to show verbatim below the message. */
  readonly detail?: string | undefined
}

export interface Verdict {
  /** The answer passes if there are no findings. */
  readonly findings: ReadonlyArray<Finding>
  /** What the answer printed at its top level, where a learner may try things out. */
  readonly printed: ReadonlyArray<string>
}

/** What a program did on one tree. */
interface Behaviour {
  readonly printed: ReadonlyArray<string>
  /** How the program ended: for example `gives 4`, or `fails with NotFound "home"`. */
  readonly outcome: string
}

const findingOf = (answer: string, { from, message }: Problem): Finding => {
  const [first, ...rest] = message.split("\n")
  const line = answer.slice(0, from).split("\n").length
  return { message: `Line ${line}: ${first}`, detail: rest.join("\n") || undefined }
}

/** Splits output at each tree's heading, the line `== NAME`. A tree whose heading is missing gets no lines. */
const splitByTree = (lines: ReadonlyArray<string>) => {
  const headingIndexes = trees.map(({ name }) => {
    // Take the last match, because the answer's top level runs first and may print the same line.
    const position = lines.lastIndexOf(`== ${name}`)
    return position < 0 ? lines.length : position
  })
  return {
    beforeTrees: lines.slice(0, headingIndexes[0]),
    byTree: headingIndexes.map((heading, index) => lines.slice(heading + 1, headingIndexes[index + 1]))
  }
}

/** Reads the Haskell's output for one tree, whose last line is `=> OUTCOME`. */
const haskellBehaviour = (lines: ReadonlyArray<string>): Behaviour => ({
  printed: lines.slice(0, -1),
  outcome: lines.at(-1)?.replace("=> ", "") ?? ""
})

/** Lists a tree's paths, and marks the unreadable folders. */
const listing = ({ files, locked }: Tree) => {
  // A folder's path ends in `/` in `files`, but not in `locked`.
  const paths = Object.keys(files).map((path) =>
    locked.includes(path.slice(0, -1)) ? `${path} (locked)` : path
  )
  return paths.length === 0 ? ["(nothing)"] : paths
}

const labelWidth = 10

/** Lays out text in two columns: each label on the left, and that label's lines on the right. */
const table = (rows: Partial<Record<string, ReadonlyArray<string>>>) =>
  Object.entries(rows)
    .flatMap(([label, lines = []]) =>
      lines.map((line, index) => (index === 0 ? label : "").padEnd(labelWidth) + line)
    )
    .join("\n")

/** Compares the answer with the Haskell on one tree. Returns one finding if they differ, and none otherwise. */
const compare = (
  tree: Tree,
  { call, input }: CheckDescription,
  expected: Behaviour,
  actual: Behaviour
): ReadonlyArray<Finding> => {
  const isOutputRight = expected.printed.join("\n") === actual.printed.join("\n")
  if (isOutputRight && expected.outcome === actual.outcome) return []
  const describe = ({ outcome, printed }: Behaviour) => {
    if (isOutputRight) return [outcome]
    const lines = printed.map((line) => `prints ${JSON.stringify(line)}`)
    return [...(lines.length === 0 ? ["prints nothing"] : lines), outcome]
  }
  const inputRow =
    input === "paths" ? { paths: [JSON.stringify(Object.keys(tree.files))] } : { "The disk": listing(tree) }
  return [
    {
      message: `Yours differs from the Haskell when the checker runs ${call}.`,
      detail: table({ ...inputRow, Haskell: describe(expected), Yours: describe(actual) })
    }
  ]
}

/** Runs the answer on every tree, in a sandbox, and compares what it did with what the Haskell did. */
const checkBehaviour = async (
  ask: AskCompiler,
  start: StartSandbox,
  answer: string,
  { modules, output }: Expectation
): Promise<Verdict> => {
  if (modules.length === 0) return { findings: [], printed: [] }
  // The exercise's `check.ts` imports "./solution.ts", so the answer is given that name.
  const sources = [{ name: "./solution.ts", code: answer }, ...modules]
  const compiled = await Promise.all(
    sources.map(async ({ code, name }) => ({ name, javascript: await ask("transpile", code) }))
  )
  const { ending, lines } = await run(start, compiled)
  const { beforeTrees: printed, byTree: answerLines } = splitByTree(lines)
  if (ending._tag === "Failed") return { findings: [{ message: ending.message }], printed }
  const { checkResult } = ending
  if (checkResult === undefined)
    throw new Error("A check.ts must export the result of onEachTree as its default")

  const haskellLines = splitByTree(output.split("\n")).byTree
  const differences = trees.flatMap((tree, index) => {
    const expected = haskellBehaviour(haskellLines[index] ?? [])
    const actual = { printed: answerLines[index] ?? [], outcome: checkResult.outcomes[index] ?? "" }
    return compare(tree, checkResult, expected, actual)
  })
  // Report only the first tree that differs, so that the learner has one case to think about.
  return { findings: differences.slice(0, 1), printed }
}

/**
 * Checks the source text `answer`. An answer with a compile error or an escape hatch is not run. `ask` calls the
 * compiler, and `start` starts the worker that runs the answer: the page and the terminal each supply their own.
 */
export const check = async (
  ask: AskCompiler,
  start: StartSandbox,
  answer: string,
  expectation: Expectation
): Promise<Verdict> => {
  const problems = [...(await ask("escapeHatches", answer)), ...(await ask("problems", answer))]
  const codeFindings = problems.map((problem) => findingOf(answer, problem))
  if (problems.some(({ severity }) => severity === "error")) return { findings: codeFindings, printed: [] }

  const typeDifferences = await ask("compareExports", answer, expectation.solution)
  const typeFindings = typeDifferences.map((message) => ({ message }))
  const { findings, printed } = await checkBehaviour(ask, start, answer, expectation)
  return { findings: [...codeFindings, ...typeFindings, ...findings], printed }
}
