/** The messages of a sandbox: a worker that runs a reader's code once, and can be stopped at any time. */

/** A CommonJS module. Later modules of the same run can require it by its name. */
export interface Module {
  readonly name: string
  readonly javascript: string
}

export type Ending =
  /** `results` is the last module's default export, if that is a list of strings. */
  | { readonly _tag: "Finished"; readonly results: ReadonlyArray<string> }
  | { readonly _tag: "Failed"; readonly message: string }

export type Report =
  | { readonly _tag: "Started" }
  | { readonly _tag: "Printed"; readonly text: string }
  | Ending

/** A worker that has been given its modules. */
export interface Sandbox {
  readonly terminate: () => void
}

/** Starts a new worker on the modules, and passes on what it reports. */
export type StartSandbox = (modules: ReadonlyArray<Module>, onReport: (report: Report) => void) => Sandbox

export interface Run {
  readonly lines: ReadonlyArray<string>
  readonly ending: Ending
}
