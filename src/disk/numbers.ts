export { checkCount } from "./options.ts"
