/**
 * Answers questions about a learner's code with TypeScript's language service: its errors, inferred types, hovers and
 * completions. The course's editor, the exercise checker and the build of the site all use it.
 */
import ts from "typescript-5"
import { compareExports } from "./compareExports.ts"
import { topLevelEffects } from "./effectTypes.ts"
import { escapeHatches } from "./escapeHatches.ts"
import { explainDiagnostic } from "./explainDiagnostic.ts"
import { mistakes } from "./mistakes.ts"
import { makeService } from "./service.ts"
import type { AskCompiler, Compiler, Description, Project } from "./types.ts"

// Two files that exist only in memory: the learner's code, and the model solution that it is compared with.
const mainFile = "/main.ts"
const solutionFile = "/solution.ts"

/** The rank of a completion whose `sortText` is not a number, as for a deprecated name. */
const lastRank = 99

const describe = (found: ts.QuickInfo | ts.CompletionEntryDetails | undefined): Description | undefined =>
  found && {
    signature: ts.displayPartsToString(found.displayParts),
    documentation: ts.displayPartsToString(found.documentation)
  }

export const makeCompiler = (project: Project): Compiler => {
  const { entryPoints, read } = project
  const edited = new Map([
    [mainFile, ""],
    [solutionFile, ""]
  ])
  const service = makeService(project, edited)

  /** Replaces the text of a file in memory, and returns its syntax tree with an up-to-date type checker. */
  const open = (path: string, code: string) => {
    edited.set(path, code)
    const program = service.getProgram()
    const file = program?.getSourceFile(path)
    if (program === undefined || file === undefined) throw new Error(`TypeScript did not load ${path}`)
    return { checker: program.getTypeChecker(), file }
  }

  const isEffectModule = (name: string) => read(`/node_modules/effect/dist/${name}.d.ts`) !== undefined
  /** The import statement for a name such as `Ref` or `Writer`, if Effect or treetell has a module of that name. */
  const importOf = (name: string) => {
    const isCapitalised = /^[A-Z]\w+$/.test(name)
    if (!isCapitalised) return undefined
    if (name === "FileSystem") return 'import { FileSystem } from "effect/FileSystem"'
    if (name === "PlatformError") return 'import type { PlatformError } from "effect/PlatformError"'
    if (isEffectModule(name)) return `import * as ${name} from "effect/${name}"`
    return `treetell/${name}` in entryPoints ? `import { ${name} } from "treetell"` : undefined
  }

  return {
    problems: (code) => {
      const { checker, file } = open(mainFile, code)
      const diagnostics = [
        ...service.getSyntacticDiagnostics(mainFile),
        ...service.getSemanticDiagnostics(mainFile)
      ]
      const problems = [
        ...diagnostics.map((diagnostic) => explainDiagnostic(diagnostic, importOf)),
        ...mistakes(checker, file)
      ]
      return problems.toSorted((a, b) => a.from - b.from)
    },

    inferEffectTypes: (code) => {
      const { checker, file } = open(mainFile, code)
      return topLevelEffects(checker, file)
    },

    hover: (code, position) => {
      open(mainFile, code)
      return describe(service.getQuickInfoAtPosition(mainFile, position))
    },

    complete: (code, position) => {
      open(mainFile, code)
      const entries = service.getCompletionsAtPosition(mainFile, position, {})?.entries ?? []
      return entries.map(({ kind, name, sortText }) => ({
        name,
        kind,
        rank: Number.parseInt(sortText) || lastRank
      }))
    },

    describeCompletion: (code, position, name) => {
      open(mainFile, code)
      return describe(
        service.getCompletionEntryDetails(mainFile, position, name, {}, undefined, {}, undefined)
      )
    },

    escapeHatches: (code) => escapeHatches(open(mainFile, code).file),

    compareExports: (answer, solution) => {
      // Set both texts before opening either file, so that the checker and both syntax trees belong to one program.
      edited.set(mainFile, answer)
      edited.set(solutionFile, solution)
      const { checker, file } = open(mainFile, answer)
      return compareExports(checker, file, open(solutionFile, solution).file)
    },

    transpile: (code) =>
      ts.transpile(code, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.CommonJS })
  }
}

/** `Compiler` as a mapped type. Only in this form does `compiler[method](...args)` below compile without a cast. */
type Methods = {
  readonly [Method in keyof Compiler]: (...args: Parameters<Compiler[Method]>) => ReturnType<Compiler[Method]>
}

/** Wraps a compiler in this thread so that it is called like one in a worker: by method name, for a promise. */
export const asAsyncCompiler =
  (compiler: Methods): AskCompiler =>
  async (method, ...args) =>
    compiler[method](...args)
