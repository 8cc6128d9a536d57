/**
 * CodeMirror's set-up for `editor.ts`: key bindings, colours, hover and completion. The last two come from TypeScript's
 * language service.
 */
import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  type CompletionSource
} from "@codemirror/autocomplete"
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands"
import { typescriptLanguage } from "@codemirror/lang-javascript"
import { bracketMatching, codeFolding, indentOnInput, syntaxHighlighting } from "@codemirror/language"
import type { Diagnostic } from "@codemirror/lint"
import type { Extension } from "@codemirror/state"
import { EditorView, hoverTooltip, keymap, lineNumbers, tooltips } from "@codemirror/view"
import { tagHighlighter, tags } from "@lezer/highlight"
import type { Description, Problem } from "../compiler/types.ts"
import { renderBackticks } from "../web/prose.ts"
import { element } from "./dom.ts"
import { askCompiler } from "./workers.ts"

/** Highlights code with the same CSS classes as the site's listings. */
const colours = tagHighlighter([
  { tag: tags.comment, class: "comment" },
  { tag: [tags.string, tags.number, tags.bool], class: "string" },
  { tag: tags.keyword, class: "keyword" },
  { tag: [tags.typeName, tags.className], class: "type" },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], class: "name" }
])

const codeElement = (code: string) => element("code", {}, code)

/** Draws a tooltip with the first paragraph of a name's documentation, and its signature. */
const drawTooltip = ({ documentation, signature }: Description) => {
  const [summary = ""] = documentation.split(/\n\s*\n/)
  return element(
    "div",
    { className: "description" },
    summary !== "" && element("p", {}, ...renderBackticks(summary, codeElement)),
    element("pre", {}, signature)
  )
}

const hover = hoverTooltip(async ({ state }, position) => {
  const found = await askCompiler("hover", state.doc.toString(), position)
  const word = state.wordAt(position)
  if (found === undefined || word === null) return null
  return { pos: word.from, end: word.to, create: () => ({ dom: drawTooltip(found) }) }
})

/** Offers completions when the reader presses Ctrl-Space, or types part of a name, a dot or a double quote. */
const complete: CompletionSource = async (context) => {
  const word = context.matchBefore(/[\w$]*/)
  const isWanted = context.explicit || context.matchBefore(/[\w$]+|[."]/) !== null
  if (word === null || !isWanted) return null
  const code = context.state.doc.toString()
  const found = await askCompiler("complete", code, context.pos)
  const options = found.map(({ name, rank }) => ({
    label: name,
    // TypeScript puts the lowest rank first, and CodeMirror the highest boost.
    boost: -rank,
    info: async () => {
      const description = await askCompiler("describeCompletion", code, context.pos, name)
      return description === undefined ? null : drawTooltip(description)
    }
  }))
  return { from: word.from, options, validFor: /^[\w$]*$/ }
}

/** Converts a compiler's error or warning for CodeMirror to underline. A missing import gets a button that adds it. */
export const toDiagnostic = ({ missingImport, ...problem }: Problem): Diagnostic => {
  const addImport = (view: EditorView) => {
    // Insert before the first import, or at the top if there is none.
    const from = Math.max(0, view.state.doc.toString().search(/^import /m))
    view.dispatch({ changes: { from, insert: `${missingImport}\n` } })
  }
  return {
    ...problem,
    renderMessage: () => element("span", {}, ...renderBackticks(problem.message, codeElement)),
    actions: missingImport === undefined ? [] : [{ name: "Add the import", apply: addImport }]
  }
}

/**
 * The editor's extensions. Ctrl-Enter (Cmd-Enter on a Mac) calls `run`. Tab accepts a completion if one is offered,
 * and otherwise moves the focus on, so the keyboard is never trapped.
 */
export const extensions = (run: () => void): Extension => [
  lineNumbers(),
  history(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  codeFolding({ placeholderText: "Imports and helpers" }),
  typescriptLanguage,
  syntaxHighlighting(colours),
  autocompletion({ override: [complete], icons: false }),
  hover,
  tooltips({ parent: document.body }),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "The Effect program" }),
  keymap.of([
    {
      key: "Mod-Enter",
      run: () => {
        run()
        return true
      }
    },
    { key: "Tab", run: acceptCompletion },
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...historyKeymap
  ])
]
