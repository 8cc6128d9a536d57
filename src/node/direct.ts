export { syncScanners as direct } from "./syncScanner.ts"
