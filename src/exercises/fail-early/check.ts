import { onEachTree } from "../cases.ts"
import { count } from "./solution.ts"

export default await onEachTree("`count(PATHS)`", ({ paths }) => count(paths))
