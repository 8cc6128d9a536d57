/**
 * Draws the text panels of the stepper, which shows a run of the `count-entries` lesson one step at a time: a caption
 * for the latest step, the Writer's log, the errors and the result.
 */
import type { PlatformError } from "effect/PlatformError"
import * as Result from "effect/Result"
import { explain } from "../../lessons/setUp.ts"
import { element } from "./dom.ts"
import type { TraceStep } from "./trace.ts"

/** Draws one panel's content. `past` is the steps up to and including the current one. */
type View = (past: ReadonlyArray<TraceStep>) => ReadonlyArray<HTMLElement>

const show = (value: unknown) => JSON.stringify(value)

/** A paragraph in grey. */
const quiet = (text: string) => element("p", { className: "quiet" }, text)

const valueList = (values: ReadonlyArray<unknown>, className = "") =>
  element("ol", { className }, ...values.map((value) => element("li", {}, show(value))))

const failureOf = (step: TraceStep | undefined): PlatformError | undefined =>
  step !== undefined && "outcome" in step && Result.isFailure(step.outcome) ? step.outcome.failure : undefined

interface Caption {
  /** The CSS class that colours the headline. */
  readonly colour?: "files" | "writer" | "error"
  readonly headline: string
  readonly detail: string
}

const captionOf = (step: TraceStep | undefined): Caption => {
  if (step === undefined) return { headline: "Ready.", detail: "Press Step, or first lock a folder." }
  const error = failureOf(step)
  switch (step._tag) {
    case "Call": {
      const headline = `fs.${step.method}(${show(step.path)})`
      return error
        ? { colour: "error", headline, detail: `fails with a ${error._tag}` }
        : { colour: "files", headline, detail: `gives ${show(Result.getOrUndefined(step.outcome))}` }
    }
    case "Tell":
      return { colour: "writer", headline: `Counts.tell(${show(step.count)})`, detail: "appends to the log" }
    case "Catch":
      return { colour: "error", headline: "skip(error)", detail: "handles the error, and the walk goes on" }
    case "End":
      return error
        ? {
            colour: "error",
            headline: "The run fails.",
            detail: "In the lesson, catchTag in report takes over from here."
          }
        : { headline: "The run succeeds.", detail: "Its counts are the result." }
  }
}

export const caption: View = (past) => {
  const { colour = "", detail, headline } = captionOf(past.at(-1))
  return [element("strong", { className: colour }, headline), element("span", {}, ` ${detail}`)]
}

/** The counts logged so far. The CSS class `growing` highlights the newest one, and `lost` strikes them all through. */
export const log: View = (past) => {
  const told = past.flatMap((step) => (step._tag === "Tell" ? [step.count] : []))
  const last = past.at(-1)
  if (told.length === 0) return [quiet("The log is empty.")]
  if (last?._tag === "End" && failureOf(last))
    return [valueList(told, "lost"), quiet("Lost: the run failed, so the log is not returned.")]
  return [valueList(told, last?._tag === "Tell" ? "growing" : "")]
}

/** The errors handled so far, then the current step's error if that step failed. */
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
  return [Result.isSuccess(last.outcome) ? valueList(last.outcome.success) : quiet("None: the run failed.")]
}
