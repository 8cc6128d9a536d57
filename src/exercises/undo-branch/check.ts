import { onEachTree } from "../cases.ts"
import { Counts, survey } from "./solution.ts"

export default await onEachTree('`Counts.exec(survey("home"))`', () => Counts.exec(survey("home")))
