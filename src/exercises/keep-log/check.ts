import { onEachTree } from "../cases.ts"
import { survey } from "./solution.ts"

export default await onEachTree('`survey("home")`', () => survey("home"))
