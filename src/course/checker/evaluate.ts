/** The inside of a sandbox, in a browser's worker or in Node's: evaluates a reader's code and reports on it. */
import * as Formatter from "effect/Formatter"
import * as Predicate from "effect/Predicate"
import { isImportable } from "../compiler/packages.ts"
import type { Module, Report } from "./types.ts"

const maxLines = 1000
const maxCharacters = 100_000

const format = (value: unknown) => (Predicate.isString(value) ? value : Formatter.format(value))

/** Describes a thrown value. A tagged error often has no message, and then its fields are shown instead. */
const explain = (error: unknown) => {
  if (!Predicate.isError(error)) return format(error)
  const fields = Object.entries(error).filter(([key]) => key !== "_tag")
  return `${error.name}: ${error.message || format(Object.fromEntries(fields))}`
}

/**
 * Redirects the console to `report`. The limits on output are enforced inside the worker, because a flood of
 * messages would freeze the thread that receives them.
 */
const captureConsole = (report: (report: Report) => void) => {
  let [lines, characters] = [0, 0]
  const print = (...values: ReadonlyArray<unknown>) => {
    if (lines > maxLines || characters > maxCharacters) return
    const text = values.map(format).join(" ")
    lines += text.slice(0, maxCharacters).split("\n").length
    characters += text.length
    const limit = lines > maxLines ? `${maxLines} lines` : `${maxCharacters / 1000} kB`
    if (lines <= maxLines && characters <= maxCharacters) report({ _tag: "Printed", text })
    else report({ _tag: "Failed", message: `Stopped, because it printed more than ${limit}.` })
  }
  Object.assign(console, { log: print, info: print, warn: print, error: print, debug: print })
}

/** Evaluates the modules in order. `load` returns the exports of a package's module. */
export const evaluate = async (
  modules: ReadonlyArray<Module>,
  load: (specifier: string) => unknown,
  report: (report: Report) => void
): Promise<void> => {
  const evaluated = new Map<string, unknown>()
  const require = (specifier: string) => {
    const found = evaluated.get(specifier) ?? (isImportable(specifier) ? load(specifier) : undefined)
    if (found === undefined)
      throw new Error(`Only Effect and treetell can be imported here, not "${specifier}".`)
    return found
  }
  captureConsole(report)
  report({ _tag: "Started" })
  try {
    let results: ReadonlyArray<string> = []
    for (const { javascript, name } of modules) {
      const exports: Record<string, unknown> = {}
      // oxlint-disable-next-line typescript/no-implied-eval -- running the reader's code is this file's job
      await new Function("require", "exports", `return (async () => {${javascript}\n})()`)(require, exports)
      evaluated.set(name, exports)
      results = Array.isArray(exports.default) ? exports.default.map(String) : []
    }
    report({ _tag: "Finished", results })
  } catch (error) {
    report({ _tag: "Failed", message: `It ended with an error. ${explain(error).slice(0, 2000)}` })
  }
}
