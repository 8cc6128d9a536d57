/**
 * The entry point of the command's bundle, which `launch.ts` starts. It runs the root command with `TunedFileSystem`
 * and `WorkerScanner`.
 */
import * as NodeChildProcessSpawner from "@effect/platform-node/NodeChildProcessSpawner"
import * as NodePath from "@effect/platform-node/NodePath"
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as NodeTerminal from "@effect/platform-node/NodeTerminal"
import * as TerminalCapabilities from "effect/cli/TerminalCapabilities"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as TunedFileSystem from "../node/TunedFileSystem.ts"
import * as WorkerScanner from "../node/WorkerScanner.ts"
import { limitHeapGrowth } from "./heap.ts"
import { Output } from "./output.ts"
import { handleSignals } from "./signals.ts"
import * as ProcessStdio from "./stdio.ts"
import { treetell } from "./treetell.ts"

const layer = Layer.mergeAll(
  Layer.provideMerge(Output.layer, TerminalCapabilities.layer),
  NodeChildProcessSpawner.layer,
  NodeTerminal.layer,
  WorkerScanner.layer
).pipe(Layer.provideMerge(Layer.mergeAll(TunedFileSystem.layer, NodePath.layer, ProcessStdio.layer)))

limitHeapGrowth()
handleSignals()

NodeRuntime.runMain(Effect.provide(treetell, layer))
