import { onEachTree } from "../cases.ts"
import { report } from "./solution.ts"

export default await onEachTree("`report(PATHS)`", ({ paths }) => report(paths))
