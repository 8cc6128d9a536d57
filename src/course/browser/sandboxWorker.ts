/**
 * This web worker runs the code from the course's editor. Its bundle includes all of Effect's core modules, and
 * treetell.
 */
// oxlint-disable-next-line no-restricted-imports -- a reader may import any of Effect's modules
import * as effect from "effect"
import * as treetell from "treetell"
import { evaluate } from "../checker/evaluate.ts"
import type { Module } from "../checker/types.ts"

const noDisk = effect.Effect.die(new Error("A page cannot reach your disk. Use MemoryFileSystem.layer."))

/** Lists the modules of a package's index by their import paths, as in `["effect/Ref", effect.Ref]`. */
const subpaths = (name: string, index: object) =>
  Object.entries(index).map(([module, exports]) => [`${name}/${module}`, exports] as const)

/** Everything that the reader's code can import, by import path. */
const packages = new Map<string, unknown>([
  ["effect", effect],
  ["treetell", treetell],
  ...subpaths("effect", effect),
  ...subpaths("treetell", treetell),
  // treetell's index exports the class `Skipped` and not its module, so the module is rebuilt here.
  ["treetell/Skipped", { Skipped: treetell.Skipped }],
  [
    "@effect/platform-node/NodeFileSystem",
    { layer: effect.Layer.effect(effect.FileSystem.FileSystem, noDisk) }
  ]
])

self.onmessage = ({ data }: MessageEvent<ReadonlyArray<Module>>) =>
  evaluate(
    data,
    (specifier) => packages.get(specifier),
    (report) => self.postMessage(report)
  )
