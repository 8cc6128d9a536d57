/** The page of one exercise: the task, the Haskell to translate, and an editor that checks the answer. */
import type { Compiler } from "../compiler/types.ts"
import type { Exercise, Step } from "../readSteps.ts"
import { fold, listing } from "./code.ts"
import type { Page } from "./frame.ts"
import { html } from "./html.ts"
import { exerciseHref, stepHref } from "./links.ts"
import { parse, render } from "./markdown.ts"
import { pathBar } from "./pathLinks.ts"
import { languagePane, workbench } from "./workbench.ts"

/** In an exercise's starting code and in its solution, this line separates the given code from the learner's part. */
const answerMarker = "// Your answer\n"

/** The types of the solution's exported effects. The answer must match them. */
const goalsOf = ({ modules, solution }: Exercise, compiler: Compiler) => {
  // If the exercise is to write a type, showing the expected type would reveal the answer. Such an exercise has no test
  // code, so `modules` is empty.
  if (modules.length === 0) return []
  return compiler.inferEffectTypes(solution).filter(({ name }) => solution.includes(`export const ${name} `))
}

export const exercisePage = (
  exercise: Exercise,
  step: Step,
  steps: ReadonlyArray<Step>,
  compiler: Compiler
): Page => {
  const { haskell, hint, modules, name, output, solution, start, task, title } = exercise
  const href = exerciseHref(name)
  const modelAnswer = solution.slice(solution.indexOf(answerMarker) + answerMarker.length).trimEnd()
  const goals = goalsOf(exercise, compiler)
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
          haskell: languagePane("haskell", listing(haskell, "haskell")),
          listing: listing(start.trimEnd(), "typescript"),
          tools: copyButton,
          effects: compiler.inferEffectTypes(start),
          help: [fold("Hint", render(parse(hint))), fold("Solution", listing(modelAnswer, "typescript"))]
        }
      )}
      <p class="aside">
        Your answer is kept in this browser. To work in your own editor, run
        <code>npm run exercise -- ${name}</code> in a clone of treetell.
      </p>`
  }
}
