/**
 * A marker comment. When `standalone.ts` joins a program and its helpers into one file, it puts the marker after the
 * imports and helpers. The course's editor folds the code above the marker, and omits that code from its table of
 * types.
 */
export const programStart = "// The program"
