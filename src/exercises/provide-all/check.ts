import { onEachTree } from "../cases.ts"
import { runnable } from "./solution.ts"

export default await onEachTree("`runnable(disk)`", ({ disk }) => runnable(disk))
