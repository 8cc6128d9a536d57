export { nodeRealPath as realPath } from "./realPath.ts"
