/** Draws the state of a run after some steps: a caption for the last step, the log, the error and the result. */
import type { PlatformError } from "effect/PlatformError"
import * as Result from "effect/Result"
import { explain } from "../../lessons/setUp.ts"
import { element } from "./dom.ts"
import type { Step } from "./trace.ts"

type View = (past: ReadonlyArray<Step>) => ReadonlyArray<HTMLElement>

const show = (value: unknown) => JSON.stringify(value)

const quiet = (text: string) => element("p", { className: "quiet" }, text)

const lines = (values: ReadonlyArray<unknown>, className = "") =>
  element("ol", { className }, ...values.map((value) => element("li", {}, show(value))))

const failureOf = (step: Step | undefined): PlatformError | undefined =>
  step !== undefined && "outcome" in step && Result.isFailure(step.outcome) ? step.outcome.failure : undefined

const describe = (step: Step): readonly [concern: string, code: string, words: string] => {
  const error = failureOf(step)
  switch (step._tag) {
    case "Call": {
      const call = `fs.${step.method}(${show(step.path)})`
      return error
        ? ["error", call, `fails with a ${error._tag}`]
        : ["files", call, `gives ${show(Result.getOrUndefined(step.outcome))}`]
    }
    case "Tell":
      return ["writer", `Counts.tell(${show(step.count)})`, "appends to the log"]
    case "Catch":
      return ["error", "skip(error)", "handles the error, and the walk goes on"]
    case "End":
      return error
        ? ["error", "The run fails.", "In the lesson, catchTag in report takes over from here."]
        : ["", "The run succeeds.", "Its counts are the result."]
  }
}

export const caption: View = (past) => {
  const step = past.at(-1)
  const [concern, code, words] = step ? describe(step) : ["", "Ready.", "Press Step, or first lock a folder."]
  return [element("strong", { className: concern }, code), element("span", {}, ` ${words}`)]
}

export const log: View = (past) => {
  const told = past.flatMap((step) => (step._tag === "Tell" ? [step.count] : []))
  const last = past.at(-1)
  if (told.length === 0) return [quiet("The log is empty.")]
  if (last?._tag === "End" && failureOf(last))
    return [lines(told, "lost"), quiet("Lost: the run failed, so the log is not returned.")]
  return [lines(told, last?._tag === "Tell" ? "growing" : "")]
}

export const errors: View = (past) => {
  const handled = past.flatMap((step) => (step._tag === "Catch" ? [step.printed] : []))
  const error = failureOf(past.at(-1))
  const parts = handled.map((line) =>
    element("p", {}, element("span", { className: "quiet" }, "Handled: "), line)
  )
  if (error) {
    const tags = element("strong", { className: "error" }, `${error._tag} (${error.reason._tag})`)
    parts.push(element("p", {}, tags, element("br", {}), explain(error)))
  }
  return parts.length > 0 ? parts : [quiet("None.")]
}

export const result: View = (past) => {
  const last = past.at(-1)
  if (last?._tag !== "End") return [quiet("Not yet.")]
  return [Result.isSuccess(last.outcome) ? lines(last.outcome.success) : quiet("None: the run failed.")]
}
