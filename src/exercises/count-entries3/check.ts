import { onEachTree } from "../cases.ts"
import { countEntries3 } from "./solution.ts"

export default await onEachTree('`countEntries3("home")`', () => countEntries3("home"))
