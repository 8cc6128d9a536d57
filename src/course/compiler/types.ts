/**
 * The interface of the course's compiler, which wraps TypeScript to answer questions about a learner's code. Its
 * results are plain data, because in the browser they are posted from a worker.
 */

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
  /** `E` and `R` each list the members of a union, sorted. The list is empty for `never`. */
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
  /** TypeScript's word for what the name is, such as "const" or "method". */
  readonly kind: string
  /** TypeScript's ranking. Lower comes first. */
  readonly rank: number
}

/** TypeScript's language service, for a program of one file. Each method takes the file's whole text. */
export interface Compiler {
  /** TypeScript's errors, and warnings about mistakes such as an effect that never runs, in order of position. */
  readonly problems: (code: string) => ReadonlyArray<Problem>
  /** The types of the top-level effects. If the code has a line `// The program`, those above it are left out. */
  readonly inferEffectTypes: (code: string) => ReadonlyArray<EffectType>
  readonly hover: (code: string, position: number) => Description | undefined
  readonly complete: (code: string, position: number) => ReadonlyArray<Completion>
  readonly describeCompletion: (code: string, position: number, name: string) => Description | undefined
  /** The places where the code bypasses the type checker or Effect: `any`, a cast, a nested `Effect.runPromise`. */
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
  /** The source file behind each entry point of treetell: for example "./src/index.ts" for "treetell". */
  readonly entryPoints: Readonly<Record<string, string>>
  /** Whether to parse doc comments. Parsing them is slow, and only hover and completion show them. */
  readonly needsDocs?: boolean
}
