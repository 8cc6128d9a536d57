import { onEachTree } from "../cases.ts"
import { report } from "./solution.ts"

export default await onEachTree(({ paths }) => report(paths))
