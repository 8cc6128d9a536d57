import { onEachTree } from "../cases.ts"
import { countVisible } from "./solution.ts"

export default await onEachTree('`countVisible("home")`', () => countVisible("home"))
