/**
 * The file names of the pages of steps and exercises. The browser stores a reader's code under the page's file name,
 * so changing a name would lose that code.
 */

export const stepHref = (name: string): string => `step-${name}.html`

export const exerciseHref = (name: string): string => `exercise-${name}.html`
