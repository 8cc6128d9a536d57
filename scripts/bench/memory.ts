/** Measures the time and peak memory of the command as its input grows. */
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { against, type Bench, check, makeTree, run, time } from "./measure.ts"

const MAX_MB = 200

const measured = ({ bin, node, scratch }: Bench, args: ReadonlyArray<string>) => {
  const [preload, report] = [join(scratch, "peak.cjs"), join(scratch, "peak")]
  // VmHWM is the peak memory use. Unlike getrusage, it does not count the parent that forked the process.
  const status = 'require("fs").readFileSync("/proc/self/status")'
  writeFileSync(
    preload,
    `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(report)}, ${status}))`
  )
  const start = performance.now()
  const { status: code, stderr, stdout } = run([node, "-r", preload, bin, ...args])
  const kib = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(report, "utf8"))?.[1])
  return {
    code,
    output: stdout.toString("utf8", 0, 1000) + stderr.toString(),
    mb: (kib * 1024) / 1e6,
    seconds: (performance.now() - start) / 1000
  }
}

export const scale = (bench: Bench): void => {
  const { bin, node, runs, scratch } = bench
  const small = makeTree(join(scratch, "small"), 50_000, 20)
  const large = makeTree(join(scratch, "large"), 500_000, 20)
  for (const args of [["count"], ["find", "return"]]) {
    const [once = NaN, tenfold = NaN] = time(
      [
        [node, bin, ...args, small],
        [node, bin, ...args, large]
      ],
      runs
    )
    const { mb } = measured(bench, [...args, large])
    console.log(`${args[0]}: 50,000 files ${once.toFixed(2)} s, 500,000 files ${tenfold.toFixed(2)} s`)
    console.log(`  ratio ${against(tenfold / once, 12)}, peak MB ${against(mb, MAX_MB, 0)}`)
  }
  const lines = measured(bench, ["find", "-n", "e", large])
  console.log(
    `find -n with every line a match: ${lines.seconds.toFixed(1)} s, peak MB ${against(lines.mb, MAX_MB, 0)}`
  )
  for (const tree of [small, large]) rmSync(tree, { recursive: true })
}

export const huge = (bench: Bench): void => {
  const folder = join(bench.scratch, "huge")
  const file = join(folder, "line")
  mkdirSync(folder)
  const piece = Buffer.from(`${"word ".repeat(199_999)}café`)
  for (let n = 0; n < 3000; n++) appendFileSync(file, piece)
  appendFileSync(file, "needle")
  for (const [args, code, output] of [
    [["find", "needle", file], 0, `${file}\n`],
    [["find", "-i", "CAFÉNEEDLE", folder], 0, `${file}\n`],
    [["long-lines", "-n", file], 0, `${file}:1:${3000 * 999_999 + 6}\n`],
    [["first-line", file], 2, `treetell: ${file}: line 1 is longer than 16 MiB\n`]
  ] as const) {
    const result = measured(bench, args)
    check(result.code === code && result.output === output, `${args.join(" ")} gave ${result.output}`)
    console.log(
      `${args.slice(0, -1).join(" ")} on one line of 3 GB: ${result.seconds.toFixed(1)} s, peak MB ${against(result.mb, MAX_MB, 0)}`
    )
  }
  rmSync(folder, { recursive: true })
}
