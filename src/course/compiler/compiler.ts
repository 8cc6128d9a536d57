/** What the editor and the checker ask of TypeScript. */
import ts from "typescript-5"
import { compareExports } from "./compareExports.ts"
import { topLevelEffects } from "./effectTypes.ts"
import { escapeHatches } from "./escapeHatches.ts"
import { explainDiagnostic } from "./explainDiagnostic.ts"
import { mistakes } from "./mistakes.ts"
import { makeService } from "./service.ts"
import type { AskCompiler, Compiler, Description, Project } from "./types.ts"

const mainFile = "/main.ts"
const solutionFile = "/solution.ts"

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

  const open = (path: string, code: string) => {
    edited.set(path, code)
    const program = service.getProgram()
    const file = program?.getSourceFile(path)
    if (program === undefined || file === undefined) throw new Error(`TypeScript did not load ${path}`)
    return { checker: program.getTypeChecker(), file }
  }

  const isEffectModule = (name: string) => read(`/node_modules/effect/dist/${name}.d.ts`) !== undefined
  const importOf = (name: string) => {
    if (!/^[A-Z]\w+$/.test(name)) return undefined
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

    effects: (code) => {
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
        rank: Number.parseInt(sortText) || 99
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
      edited.set(mainFile, answer)
      const { checker, file } = open(solutionFile, solution)
      return compareExports(checker, open(mainFile, answer).file, file)
    },

    transpile: (code) =>
      ts.transpile(code, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.CommonJS })
  }
}

/** The compiler's methods, each tied to its own arguments, so that one can be chosen by name. */
type Methods = {
  readonly [Method in keyof Compiler]: (...args: Parameters<Compiler[Method]>) => ReturnType<Compiler[Method]>
}

/** Asks a compiler in this thread. */
export const ask =
  (compiler: Methods): AskCompiler =>
  async (method, ...args) =>
    compiler[method](...args)
