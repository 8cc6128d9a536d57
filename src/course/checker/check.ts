/** Checks an answer to an exercise. The page and the terminal both use it, each with its own kind of worker. */
import { type Tree, trees } from "../../exercises/trees.ts"
import type { AskCompiler, Problem } from "../compiler/types.ts"
import { run } from "./run.ts"
import type { StartSandbox } from "./types.ts"

/** All that the checker needs of an exercise. */
export interface Expectation {
  readonly solution: string
  /**
   * The source of `check.ts` and of the files that it imports, in the order of evaluation. It is empty if the
   * answer is a type, since there is nothing to run.
   */
  readonly modules: ReadonlyArray<{ readonly name: string; readonly code: string }>
  /** What GHC printed. */
  readonly output: string
}

/** One thing that is wrong with an answer. */
export interface Finding {
  /** What is wrong. The text may hold inline `code`. */
  readonly message: string
  /** Lines to show as they are. */
  readonly detail?: string | undefined
}

export interface Verdict {
  /** The answer passes if there are no findings. */
  readonly findings: ReadonlyArray<Finding>
  /** What the answer printed at its top level, where a learner may try things out. */
  readonly printed: ReadonlyArray<string>
}

interface Behaviour {
  readonly printed: ReadonlyArray<string>
  readonly outcome: string
}

const findingOf = (answer: string, { from, message }: Problem): Finding => {
  const [first, ...rest] = message.split("\n")
  const line = answer.slice(0, from).split("\n").length
  return { message: `Line ${line}: ${first}`, detail: rest.join("\n") || undefined }
}

/** Cuts output at the line that opens each tree's part. The first part is what came before any tree. */
const splitByTree = (lines: ReadonlyArray<string>) => {
  const starts = trees.map(({ name }) => lines.lastIndexOf(`== ${name}`))
  const ends = [...starts, -1].map((index) => (index < 0 ? lines.length : index))
  return ends.map((end, at) => lines.slice(at === 0 ? 0 : (ends[at - 1] ?? 0) + 1, end))
}

const listing = ({ files, locked }: Tree) => {
  const paths = Object.keys(files).map((path) =>
    locked.includes(path.slice(0, -1)) ? `${path} (locked)` : path
  )
  return paths.length === 0 ? ["(nothing)"] : paths
}

const table = (rows: Partial<Record<string, ReadonlyArray<string>>>) =>
  Object.entries(rows)
    .flatMap(([label, lines = []]) => lines.map((line, at) => (at === 0 ? label : "").padEnd(10) + line))
    .join("\n")

/**
 * Compares the answer with the Haskell on one tree. `call` is the check's description of what it ran. It
 * contains the word PATHS if the answer is given a list of the tree's paths in place of a disk.
 */
const compare = (
  tree: Tree,
  call: string,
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
  const input = call.includes("PATHS")
    ? { paths: [JSON.stringify(Object.keys(tree.files))] }
    : { "The disk": listing(tree) }
  return [
    {
      message: `Yours differs from the Haskell when the checker runs ${call.replaceAll("PATHS", "paths")}.`,
      detail: table({ ...input, Haskell: describe(expected), Yours: describe(actual) })
    }
  ]
}

const checkBehaviour = async (
  ask: AskCompiler,
  start: StartSandbox,
  answer: string,
  { modules, output }: Expectation
): Promise<Verdict> => {
  if (modules.length === 0) return { findings: [], printed: [] }
  const compiledModules = [{ name: "./solution.ts", code: answer }, ...modules].map(
    async ({ code, name }) => ({
      name,
      javascript: await ask("transpile", code)
    })
  )
  const { ending, lines } = await run(start, await Promise.all(compiledModules))
  const [printed = [], ...actual] = splitByTree(lines)
  if (ending._tag === "Failed") return { findings: [{ message: ending.message }], printed }

  const [, ...expected] = splitByTree(output.split("\n"))
  const [call = "", ...outcomes] = ending.results
  const differences = trees.flatMap((tree, at) =>
    compare(
      tree,
      call,
      { printed: expected[at]?.slice(0, -1) ?? [], outcome: expected[at]?.at(-1)?.replace("=> ", "") ?? "" },
      { printed: actual[at] ?? [], outcome: outcomes[at] ?? "" }
    )
  )
  // Report only the first tree that differs, so that the learner has one case to think about.
  return { findings: differences.slice(0, 1), printed }
}

export const check = async (
  ask: AskCompiler,
  start: StartSandbox,
  answer: string,
  expectation: Expectation
): Promise<Verdict> => {
  const problems = [...(await ask("escapeHatches", answer)), ...(await ask("problems", answer))]
  const codeFindings = problems.map((problem) => findingOf(answer, problem))
  if (problems.some(({ severity }) => severity === "error")) return { findings: codeFindings, printed: [] }

  const typeFindings = (await ask("compareExports", answer, expectation.solution)).map((message) => ({
    message
  }))
  const { findings, printed } = await checkBehaviour(ask, start, answer, expectation)
  return { findings: [...codeFindings, ...typeFindings, ...findings], printed }
}
