/**
 * Evaluates a learner's code, and reports what it prints and how it ends. This file runs inside the sandbox: a worker,
 * in the browser or in Node, that `run.ts` starts and stops.
 */
import * as Formatter from "effect/Formatter"
import * as Predicate from "effect/Predicate"
import type { CheckResult } from "../../exercises/cases.ts"
import { isImportable } from "../compiler/packages.ts"
import type { Module, Report } from "./types.ts"

const maxLines = 1000
const maxCharacters = 100_000
const maxErrorCharacters = 2000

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
  let lines = 0
  let characters = 0
  const isOverLimit = () => lines > maxLines || characters > maxCharacters
  const print = (...values: ReadonlyArray<unknown>) => {
    if (isOverLimit()) return
    const text = values.map(format).join(" ")
    lines += text.slice(0, maxCharacters).split("\n").length
    characters += text.length
    if (isOverLimit()) {
      const limit = lines > maxLines ? `${maxLines} lines` : `${maxCharacters / 1000} kB`
      report({ _tag: "Failed", message: `Stopped, because it printed more than ${limit}.` })
    } else {
      report({ _tag: "Printed", text })
    }
  }
  Object.assign(console, { log: print, info: print, warn: print, error: print, debug: print })
}

/**
 * Reads a module's default export as the result of an exercise's `check.ts`, if it has that shape. Only strings are
 * copied, because a learner's module may export anything, and a worker cannot post a function.
 */
const toCheckResult = (exported: unknown): CheckResult | undefined => {
  if (!Predicate.isObject(exported)) return undefined
  const { call, input, outcomes } = exported
  if (!Predicate.isString(call) || !Array.isArray(outcomes)) return undefined
  // `input` says whether the answer gets each sample tree as a list of paths or as a disk.
  if (input !== "paths" && input !== "disk") return undefined
  return { call, input, outcomes: outcomes.map(String) }
}

/** Evaluates the modules in order. `load` returns the exports of a library module, such as "effect/Ref". */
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
    let lastDefaultExport: unknown
    for (const { javascript, name } of modules) {
      const exports: Record<string, unknown> = {}
      // The async wrapper lets the module use `await` at its top level.
      // oxlint-disable-next-line typescript/no-implied-eval -- running the learner's code is this file's job
      await new Function("require", "exports", `return (async () => {${javascript}\n})()`)(require, exports)
      evaluated.set(name, exports)
      lastDefaultExport = exports.default
    }
    report({ _tag: "Finished", checkResult: toCheckResult(lastDefaultExport) })
  } catch (error) {
    report({
      _tag: "Failed",
      message: `The program ended with an error. ${explain(error).slice(0, maxErrorCharacters)}`
    })
  }
}
