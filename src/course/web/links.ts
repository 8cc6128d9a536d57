/** The file names of pages. A reader's code is stored under its page's name, so these never change. */

export const stepHref = (name: string): string => `step-${name}.html`

export const exerciseHref = (name: string): string => `exercise-${name}.html`
