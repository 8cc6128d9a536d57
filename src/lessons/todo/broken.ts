import { commands } from "./program.ts"

// This compiles: any value can be compared with undefined.
export const unknown = commands.get("sort") === undefined

// Does not compile: the command may be undefined.
export const sorted = commands.get("sort")("todo.txt", "")
