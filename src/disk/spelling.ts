export { folding } from "./pathAliases.ts"
export { pathOf, route } from "./paths.ts"
