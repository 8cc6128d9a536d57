/**
 * A reader's code and progress, in `localStorage`. Later releases must go on reading these keys:
 *
 *     treetell:code:PAGE     the text of the editor, if the reader has changed it
 *     treetell:solved:PAGE   the last answer that passed
 *
 * PAGE is a file name, such as `exercise-tell.html`. Where storage is denied or full, nothing is kept.
 */
type Kind = "code" | "solved"

export const keyOf = (kind: Kind, page: string): string => `treetell:${kind}:${page}`

export const load = (kind: Kind, page: string): string | undefined => {
  try {
    return localStorage.getItem(keyOf(kind, page)) ?? undefined
  } catch {
    return undefined
  }
}

/** Stores a text, or removes it if it is `undefined`. It returns false if the browser refuses. */
export const save = (kind: Kind, page: string, text: string | undefined): boolean => {
  try {
    if (text === undefined) localStorage.removeItem(keyOf(kind, page))
    else localStorage.setItem(keyOf(kind, page), text)
    return true
  } catch {
    return false
  }
}
