/**
 * Runs under Wine, where there is no git: prints `Clean.plan` for a root, with a spawner that leaves each command
 * in a folder and waits for its result there.
 */
import * as NodeFileSystem from "@effect/platform-node/NodeFileSystem"
import { Effect, Layer, Sink, Stream } from "effect"
import { ChildProcessSpawner } from "effect/process"
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs"
import { setTimeout } from "node:timers/promises"
import { Clean } from "treetell"

const [root, mailbox] = process.argv.slice(2)

const spawner = ChildProcessSpawner.make(({ args, options }) =>
  Effect.promise(async () => {
    const file = `${mailbox}\\${crypto.randomUUID()}`
    writeFileSync(file, JSON.stringify({ args, cwd: options.cwd, env: options.env }))
    renameSync(file, `${file}.command`)
    while (!existsSync(`${file}.result`)) await setTimeout(10)
    const { code, stderr, stdout } = JSON.parse(readFileSync(`${file}.result`, "utf8"))
    return ChildProcessSpawner.makeHandle({
      exitCode: Effect.succeed(code),
      exitStatus: Effect.succeed({ _tag: "Exited", code }),
      stdin: Sink.drain,
      stdout: Stream.succeed(Buffer.from(stdout)),
      stderr: Stream.succeed(Buffer.from(stderr))
    })
  })
)

const layer = Layer.merge(
  NodeFileSystem.layer,
  Layer.succeed(ChildProcessSpawner.ChildProcessSpawner, spawner)
)
const { entries, kept } = await Effect.runPromise(Effect.provide(Clean.plan(root), layer))
console.log(
  JSON.stringify({ planned: entries.map(({ path }) => path), kept: kept.map(({ reason }) => reason) })
)
