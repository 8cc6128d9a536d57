/**
 * The types shared by a sandbox and the thread that starts it. A sandbox is a worker that runs a learner's code once,
 * and can be stopped at any time.
 */
import type { CheckResult } from "../../exercises/cases.ts"

/** A CommonJS module. Later modules of the same run can require it by its name. */
export interface Module {
  readonly name: string
  readonly javascript: string
}

/** How a run ended. */
export type Ending =
  /** `checkResult` is the last module's default export, if that module is an exercise's `check.ts`. */
  | { readonly _tag: "Finished"; readonly checkResult: CheckResult | undefined }
  | { readonly _tag: "Failed"; readonly message: string }

/** A message from a sandbox. `Started` means that Effect has loaded and the modules are about to run. */
export type Report =
  | { readonly _tag: "Started" }
  | { readonly _tag: "Printed"; readonly text: string }
  | Ending

/** A worker that has been given its modules. */
export interface Sandbox {
  readonly terminate: () => void
}

/** Starts a new worker that runs the modules, and calls `onReport` with each of the worker's messages. */
export type StartSandbox = (modules: ReadonlyArray<Module>, onReport: (report: Report) => void) => Sandbox

/** The lines that a run printed, and how it ended. */
export interface Run {
  readonly lines: ReadonlyArray<string>
  readonly ending: Ending
}
