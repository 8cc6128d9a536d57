/** Helpers that the benchmark's parts share. */
import { spawnSync, type SpawnSyncReturns } from "node:child_process"
import { mkdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"

export interface Bench {
  readonly scratch: string
  readonly largeTree: () => string
  readonly smallTree: () => string
  readonly runs: number
  readonly node: string
  readonly bin: string
}

export type Argv = readonly [string, ...Array<string>]

/** Runs a process to its end, and collects its output through a pipe. */
export const run = ([program, ...args]: Argv, cwd?: string): SpawnSyncReturns<Buffer> => {
  const result = spawnSync(program, args, { cwd, maxBuffer: Infinity })
  if (result.error) throw result.error
  return result
}

export const isInstalled = (tool: string): boolean => {
  const found = !spawnSync(tool, ["--version"]).error
  if (!found) console.log(`${tool} is not installed, and is left out`)
  return found
}

export const median = (values: ReadonlyArray<number>): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN

/**
 * Gives the median seconds of each command, after one round that warms the caches. The commands take turns, so that
 * a slow spell of the machine affects them all.
 */
export const time = (commands: ReadonlyArray<Argv>, runs: number, cwd?: string): Array<number> => {
  const rounds = Array.from({ length: runs + 1 }, () =>
    commands.map((command) => {
      const start = performance.now()
      run(command, cwd)
      return (performance.now() - start) / 1000
    })
  )
  return commands.map((_, index) => median(rounds.slice(1).map((round) => round[index] ?? NaN)))
}

/** Formats a figure, and says whether it meets its target. */
export const against = (figure: number, target: number, digits = 2): string =>
  `${figure.toFixed(digits)} (at most ${target}: ${figure <= target ? "met" : "MISSED"})`

export const check = (holds: boolean, what: string): void => {
  if (holds) return
  console.error(`WRONG: ${what}`)
  process.exitCode = 1
}

/** Generates a tree of files that look like source code: 16 in each folder, with up to `lines` lines each. */
export const makeTree = (root: string, files: number, lines: number): string => {
  for (let n = 0; n < files; n++) {
    const folder = join(root, `part${n >> 9}`, `folder${n >> 4}`)
    if (n % 16 === 0) mkdirSync(folder, { recursive: true })
    const body = Array.from(
      { length: (n * 7919) % lines },
      (_, line) => `\tint value_${line} = compute(${n}, "a table of words");\n`
    )
    const rare = n % 4001 === 0 ? "/* EXPORT_SYMBOL_NS_GPL: this should never happen */\n" : ""
    writeFileSync(
      join(folder, `file${n}.c`),
      `// file ${n}\n${body.join("")}${rare}${n % 2 === 0 ? "\treturn 0;\n" : ""}`
    )
  }
  return root
}
