import { onEachTree } from "../cases.ts"
import { countOrZero } from "./solution.ts"

export default await onEachTree(({ paths }) => countOrZero(paths))
