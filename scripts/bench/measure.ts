/** What the benchmark's parts share. */
import { spawnSync, type SpawnSyncReturns } from "node:child_process"
import { mkdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"

export interface Bench {
  readonly scratch: string
  readonly tree: string
  readonly runs: number
  readonly node: string
  readonly bin: string
}

export type Argv = readonly [string, ...Array<string>]

/** Runs a whole process with its output into a pipe. */
export const run = ([program, ...args]: Argv, cwd?: string): SpawnSyncReturns<Buffer> => {
  const result = spawnSync(program, args, { cwd, maxBuffer: Infinity })
  if (result.error) throw result.error
  return result
}

export const median = (values: ReadonlyArray<number>): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN

/** Median seconds for each command. They take turns, so a slow spell hits all, after a round that warms the caches. */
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

export const against = (figure: number, target: number, digits = 2): string =>
  `${figure.toFixed(digits)} (at most ${target}: ${figure <= target ? "met" : "MISSED"})`

export const check = (holds: boolean, what: string): void => {
  if (holds) return
  console.error(`WRONG: ${what}`)
  process.exitCode = 1
}

/** A tree of source-like files, 16 to a folder, of up to `lines` lines. */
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
