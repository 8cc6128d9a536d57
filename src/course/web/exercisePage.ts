/** The page of one exercise. */
import type { Compiler } from "../compiler/types.ts"
import type { Exercise, Step } from "../readPath.ts"
import { fold, listing, titles } from "./code.ts"
import type { Page } from "./frame.ts"
import { html } from "./html.ts"
import { exerciseHref, stepHref } from "./links.ts"
import { parse, render } from "./markdown.ts"
import { pathBar } from "./pathLinks.ts"
import { pane, workbench } from "./workbench.ts"

/** Starters and solutions have this line between the given code and the learner's part. */
const answerStart = "// Your answer\n"

export const exercisePage = (
  exercise: Exercise,
  step: Step,
  steps: ReadonlyArray<Step>,
  compiler: Compiler
): Page => {
  const { haskell, hint, modules, name, output, solution, start, task, title } = exercise
  const href = exerciseHref(name)
  const answerAt = solution.indexOf(answerStart) + answerStart.length
  const goals = compiler.effects(solution).filter((effect) => {
    const isExported = solution.includes(`export const ${effect.name} `)
    // An exercise with no modules to run asks for a type. It shows no goal, which would give the answer away.
    return isExported && modules.length > 0
  })
  const copyButton = html`<span class="copy"><button data-copy="${start}">Copy</button></span>`
  return {
    href,
    title,
    description: `An exercise for the step "${step.title}"`,
    body: html`${pathBar(steps, step)}
      <h1>${title}</h1>
      <p class="lead">
        Exercise ${step.exercises.indexOf(exercise) + 1} of ${step.exercises.length} for
        <a href="${stepHref(step.name)}">${step.title}</a>
      </p>
      ${render(parse(task))}
      ${workbench(
        { page: href, code: start, expected: { solution, modules, output }, goals },
        {
          haskell: pane("haskell", titles.haskell, false, listing(haskell, "haskell")),
          listing: listing(start.trimEnd(), "typescript"),
          tools: copyButton,
          effects: compiler.effects(start),
          help: [
            fold("Hint", render(parse(hint))),
            fold("Solution", listing(solution.slice(answerAt).trimEnd(), "typescript"))
          ]
        }
      )}
      <p class="aside">
        Your answer is kept in this browser. To work in your own editor, run
        <code>npm run exercise -- ${name}</code> in a clone of treetell.
      </p>`
  }
}
