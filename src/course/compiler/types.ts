/** What the compiler reports. It is plain data, because in the browser it comes from a worker. */

/** An error or warning about the characters from `from` up to `to`. */
export interface Problem {
  readonly from: number
  readonly to: number
  readonly severity: "error" | "warning"
  readonly message: string
  /** An import statement that would mend the problem. */
  readonly missingImport?: string | undefined
}

/** The type of a top-level effect, or of the effect that a top-level function returns. */
export interface EffectType {
  readonly name: string
  readonly isFunction: boolean
  readonly A: string
  /** The members of the union, sorted. `never` has none. */
  readonly E: ReadonlyArray<string>
  readonly R: ReadonlyArray<string>
}

/** A name's type and documentation. */
export interface Description {
  readonly signature: string
  readonly documentation: string
}

export interface Completion {
  readonly name: string
  readonly kind: string
  /** TypeScript's ranking. Lower comes first. */
  readonly rank: number
}

/** TypeScript's language service, for a program of one file. Each method takes the file's whole text. */
export interface Compiler {
  readonly problems: (code: string) => ReadonlyArray<Problem>
  /** The top-level effects, except those among the helpers of a standalone file. */
  readonly effects: (code: string) => ReadonlyArray<EffectType>
  readonly hover: (code: string, position: number) => Description | undefined
  readonly complete: (code: string, position: number) => ReadonlyArray<Completion>
  readonly describeCompletion: (code: string, position: number, name: string) => Description | undefined
  /** The places where the code goes around the type checker or around Effect. */
  readonly escapeHatches: (code: string) => ReadonlyArray<Problem>
  /** How the exports of an answer differ in type from those of the solution, one sentence for each difference. */
  readonly compareExports: (answer: string, solution: string) => ReadonlyArray<string>
  /** The code as a CommonJS module, which may still have a top-level `await`. */
  readonly transpile: (code: string) => string
}

/** Calls a method of a compiler that may be in another thread. */
export type AskCompiler = <Method extends keyof Compiler>(
  method: Method,
  ...args: Parameters<Compiler[Method]>
) => Promise<ReturnType<Compiler[Method]>>

/** The files that the compiler can read. The repository's root is `/`. */
export interface Project {
  readonly read: (path: string) => string | undefined
  /** The source file behind each entry point of treetell. */
  readonly entryPoints: Readonly<Record<string, string>>
  /** Whether to parse doc comments. Parsing them is slow, and only hover and completion show them. */
  readonly needsDocs?: boolean
}
