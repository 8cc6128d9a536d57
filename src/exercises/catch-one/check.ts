import { onEachTree } from "../cases.ts"
import { countOrZero } from "./solution.ts"

export default await onEachTree("`countOrZero(PATHS)`", ({ paths }) => countOrZero(paths))
