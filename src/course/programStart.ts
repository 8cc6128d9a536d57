/** In a standalone file, this line ends the imports and helpers. The editor folds what comes before it. */
export const programStart = "// The program"
