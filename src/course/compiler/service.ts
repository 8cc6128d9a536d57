/**
 * Sets up the TypeScript language service that checks a learner's code in the course. It uses TypeScript 5.9, which
 * runs in a browser as well as in Node. TypeScript 7, which checks this repository, does not.
 */
import ts from "typescript-5"
import { isImportable } from "./packages.ts"
import type { Project } from "./types.ts"

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  lib: ["lib.es2023.d.ts", "lib.es2024.string.d.ts", "lib.esnext.disposable.d.ts", "lib.webworker.d.ts"],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  allowImportingTsExtensions: true,
  types: [],
  strict: true,
  noUncheckedIndexedAccess: true,
  skipLibCheck: true,
  noEmit: true
}

/**
 * Makes a language service for a project. `edited` maps the path of each editable file to its text. The service
 * rereads this map for every request, so the caller edits a file by setting its entry.
 */
export const makeService = (
  { entryPoints, needsDocs, read }: Project,
  edited: ReadonlyMap<string, string>
): ts.LanguageService => {
  const paths = Object.fromEntries(Object.entries(entryPoints).map(([name, file]) => [name, [file]]))
  const settings = { ...options, baseUrl: "/", paths }
  const readFile = (path: string) => edited.get(path) ?? read(path)
  const files = { readFile, fileExists: (path: string) => readFile(path) !== undefined }

  // Without `moduleCache` and `documentRegistry`, each change to the imports would resolve and parse all of
  // Effect again.
  const moduleCache = ts.createModuleResolutionCache("/", (path) => path, settings)
  const jsDocParsingMode = needsDocs ? ts.JSDocParsingMode.ParseAll : ts.JSDocParsingMode.ParseNone
  const documentRegistry = {
    ...ts.createDocumentRegistry(true, "/", jsDocParsingMode),
    // Keep a parsed file even when nothing imports it any more.
    releaseDocumentWithKey: () => {}
  }

  const host: ts.LanguageServiceHost = {
    ...files,
    jsDocParsingMode,
    getCompilationSettings: () => settings,
    getScriptFileNames: () => [...edited.keys()],
    // A file's text serves as its version. The files that cannot be edited never change.
    getScriptVersion: (path) => edited.get(path) ?? "",
    getScriptSnapshot: (path) => {
      const text = readFile(path)
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text)
    },
    // An editable file may import only the allowed modules. The libraries' own imports are not restricted.
    resolveModuleNameLiterals: (names, from) =>
      names.map(({ text }) =>
        edited.has(from) && !isImportable(text)
          ? { resolvedModule: undefined }
          : ts.resolveModuleName(text, from, settings, files, moduleCache)
      ),
    getCurrentDirectory: () => "/",
    getDefaultLibFileName: () => "/node_modules/typescript-5/lib/lib.d.ts",
    useCaseSensitiveFileNames: () => true
  }
  return ts.createLanguageService(host, documentRegistry)
}
