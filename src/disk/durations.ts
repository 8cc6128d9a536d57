export { millisOf } from "./options.ts"
