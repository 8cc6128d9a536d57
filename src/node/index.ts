export * as TunedFileSystem from "./TunedFileSystem.ts"
export * as WorkerScanner from "./WorkerScanner.ts"
