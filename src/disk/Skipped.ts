import type { FileError } from "./FileError.ts"
import * as Writer from "../transformers/Writer.ts"

/**
 * A `Writer` channel that collects the errors of the files that a program skipped.
 *
 * Pass `onError: Skipped.tell` to continue after an error. Then collect the errors with `Skipped.run`, or receive
 * them among a stream's elements with `Skipped.runStream`.
 *
 * **Example**
 *
 * ```ts
 * import { Effect, Stream } from "effect"
 * import { MemoryFileSystem, Skipped, Walk } from "treetell"
 *
 * const disk = MemoryFileSystem.layer({ "src/a.ts": "", "src/secret/": MemoryFileSystem.failing("PermissionDenied") })
 * const program = Skipped.run(Stream.runCollect(Walk.files("src", { onError: Skipped.tell })))
 *
 * const [files, skipped] = await Effect.runPromise(Effect.provide(program, disk))
 * console.log(files.map((file) => file.path)) // => ["src/a.ts"]
 * console.log(skipped.map((error) => error.message)) // => ["src/secret: permission denied"]
 * ```
 */
export class Skipped extends Writer.Service<Skipped, FileError>()("treetell/Skipped") {}
