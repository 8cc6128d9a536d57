/** Makes a job again from its plain data. */
import { contains, matchingLines, type Query } from "../programs/find/job.ts"
import { firstLine } from "../programs/firstLine/job.ts"
import { countLongLines, longLines } from "../programs/longLines/job.ts"
import type { Job } from "../text/job.ts"

export type Spec =
  | { readonly name: "firstLine" }
  | { readonly name: "contains" | "matchingLines"; readonly query: Query }
  | { readonly name: "longLines" | "countLongLines"; readonly longerThan: number }

export const fromSpec = (spec: Spec): Job => {
  switch (spec.name) {
    case "firstLine":
      return firstLine
    case "contains":
      return contains(spec.query)
    case "matchingLines":
      return matchingLines(spec.query)
    case "longLines":
      return longLines(spec.longerThan)
    case "countLongLines":
      return countLongLines(spec.longerThan)
  }
}
