import { onEachTree } from "../cases.ts"
import { preview } from "./solution.ts"

export default await onEachTree('`preview("home/notes.txt")`', () => preview("home/notes.txt"))
