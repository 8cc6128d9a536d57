/** Times `watch --move-to` and `watch --delete` beside `rsync --remove-source-files`. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { against, type Argv, type Bench, check, isInstalled, median, run } from "./measure.ts"

const FILES = 20_000

const countFiles = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile()).length

export const inbox = ({ bin, node, runs, scratch }: Bench): void => {
  if (!isInstalled("rsync")) return
  const cwd = join(scratch, "inbox")

  /** Fills a new inbox, and gives the seconds that `command` takes to empty it. */
  const empty = (command: Argv, filesPerFolder: number) => {
    mkdirSync(join(cwd, "out"), { recursive: true })
    for (let n = 0; n < FILES; n++) {
      const folder = join(cwd, "in", String(Math.floor(n / filesPerFolder)))
      if (n % filesPerFolder === 0) mkdirSync(folder, { recursive: true })
      writeFileSync(join(folder, `order${n}.csv`), `${n},tea,3\n`.repeat(20))
    }
    const start = performance.now()
    const { status } = run(command, cwd)
    const seconds = (performance.now() - start) / 1000
    const [left, moved] = [countFiles(join(cwd, "in")), countFiles(join(cwd, "out"))]
    check(
      status === 0 && left === 0 && moved === (command.includes("--delete") ? 0 : FILES),
      `${command.join(" ")} exited with ${status}, left ${left} files and moved ${moved}`
    )
    rmSync(cwd, { recursive: true })
    return seconds
  }

  const watch: Argv = [node, bin, "watch", "in", "--once", "--settle", "0s"]
  for (const filesPerFolder of [FILES, 16]) {
    const rounds = Array.from({ length: runs }, () => ({
      rsync: empty(["rsync", "-a", "--remove-source-files", "in/", "out"], filesPerFolder),
      "--move-to": empty([...watch, "--move-to", "out"], filesPerFolder),
      "--delete": empty([...watch, "--delete"], filesPerFolder)
    }))
    const rsync = median(rounds.map((round) => round.rsync))
    console.log(`${FILES} files, ${filesPerFolder} in each folder: rsync ${rsync.toFixed(2)} s`)
    for (const flag of ["--move-to", "--delete"] as const) {
      const seconds = median(rounds.map((round) => round[flag]))
      console.log(`  watch ${flag} ${seconds.toFixed(2)} s, ratio ${against(seconds / rsync, 3)}`)
    }
  }
}
