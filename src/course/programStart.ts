/**
 * `standalone.ts` joins a program and the helpers that it imports into one file. This line separates the imports and
 * helpers from the program. The editor folds the code above this line, and the table of types leaves that code out.
 */
export const programStart = "// The program"
