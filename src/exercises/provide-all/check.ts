import { onEachTree } from "../cases.ts"
import { runnable } from "./solution.ts"

export default await onEachTree(({ disk }) => runnable(disk))
