/**
 * The line that separates the imports and helpers from the program, in a file that `standalone.ts` has joined. The
 * editor folds the code above this line, and the table of types leaves that code out.
 */
export const programStart = "// The program"
