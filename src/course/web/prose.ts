/** Text whose only markup is inline `code`: lesson headers, and the messages of the compiler and the checker. */
import { type Content, html, type Html } from "./html.ts"

/** Renders inline code. A short piece gets a class that keeps it on one line. */
export const inlineCode = (text: string): Html =>
  text.length > 20 ? html`<code>${text}</code>` : html`<code class="short">${text}</code>`

/** Renders the code between backticks: "use `map` here" becomes `["use ", render("map"), " here"]`. */
export const renderBackticks = <A>(text: string, render: (code: string) => A): Array<string | A> =>
  text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 0 ? part : render(part)))

export const prose = (text: string): Content => renderBackticks(text, inlineCode)
