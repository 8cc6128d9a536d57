import { onEachTree } from "../cases.ts"
import { emptyFolders } from "./solution.ts"

export default await onEachTree('`emptyFolders("home")`', () => emptyFolders("home"))
