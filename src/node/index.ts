// The entry point `treetell/node`: the modules that need Node's own APIs.
export * as TunedFileSystem from "./TunedFileSystem.ts"
export * as WorkerScanner from "./WorkerScanner.ts"

// The empty declarations below add no code. They carry the doc comment that an editor shows for each module's name.

/** A faster replacement for `NodeFileSystem.layer`, with the same results and errors. */
declare module "./TunedFileSystem.ts" {}

/** Reads the files of a search on worker threads. It requires `TunedFileSystem`. */
declare module "./WorkerScanner.ts" {}
