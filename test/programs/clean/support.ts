import { expect } from "@effect/vitest"
import { Effect, FileSystem, Layer, Sink, Stream } from "effect"
import { ChildProcessSpawner } from "effect/process"
import { Clean, MemoryFileSystem, Walk } from "../../../src/index.ts"
import { pathsOf, relative } from "../../support/trees.ts"

export const node = {
  "package.json": "{}",
  "node_modules/a/index.js": "12345",
  "node_modules/a/package.json": ""
}

export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]))

/** A file for each word of a text, with its own path as its content. */
export const named = (text) =>
  Object.fromEntries(
    text
      .trim()
      .split(/\s+/)
      .map((path) => [path, path])
  )

/** Plans, removes all that the plan lists, and returns what went and what was kept. */
export const clean = Effect.fnUntraced(function* (root, options?) {
  const fs = yield* FileSystem.FileSystem
  const { entries, kept } = yield* Clean.plan(root, options)
  yield* Effect.forEach(entries, Clean.remove)
  for (const { path } of entries) expect(yield* fs.exists(path)).toBe(false)
  return { gone: relative(root, entries), kept: kept.map((it) => `${relative(root, [it])[0]} ${it.reason}`) }
})

export const filesIn = (root) =>
  pathsOf(
    root,
    Stream.filter(Walk.entries(root), ({ type }) => type === "File")
  )

/** A spawner whose programs all end with the `stdout` and `code` that `answer(args)` returns. */
export const spawning = (answer) =>
  Layer.succeed(
    ChildProcessSpawner.ChildProcessSpawner,
    ChildProcessSpawner.make(({ args }) =>
      Effect.sync(() => {
        const { code = 0, stdout = "" } = answer(args)
        return {
          stdin: Sink.drain,
          stdout: Stream.succeed(new TextEncoder().encode(stdout)),
          stderr: Stream.empty,
          exitCode: Effect.succeed(code)
        }
      })
    )
  )

/** A git that tracks nothing, and ignores the folders with these names. */
export const ignoring =
  (...names) =>
  (args) => ({
    code: args.includes("check-ignore") && !names.includes(args.at(-1).split("/").at(-1)) ? 1 : 0
  })

/** Runs on these files, in memory under `/r`. */
export const inMemory = (files, git = ignoring()) =>
  Effect.provide(Layer.merge(MemoryFileSystem.layer(under("/r", files)), spawning(git)))

/** A git that tracks one path. It matches a pathspec as git does: byte for byte, but for the case of ASCII letters. */
export const tracking = (path) => (args) => {
  const lower = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
  const wanted = args.at(-1).replace(/^:\(.*?\)|^\.$/, "")
  return { stdout: lower(path).startsWith(lower(wanted)) ? `${path}\0` : "" }
}
