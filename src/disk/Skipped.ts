/** The log of the files that a program skipped because of an error. */
import * as Writer from "../transformers/Writer.ts"
import type { FileError } from "./FileError.ts"

/**
 * A log of the errors of the files that a program skipped. By default a program fails at its first error. To continue
 * instead, pass the option `onError: Skipped.tell`, and wrap the program in `Skipped.run`.
 *
 * - `Skipped.tell(error)` appends a `FileError` to the log.
 * - `Skipped.run(effect)` runs the effect and returns `[result, errors]`, with the errors in the order they were
 *   appended. It removes `Skipped` from the effect's requirements. A file that two walks skip is in the log twice.
 * - `Skipped.runStream(stream)` emits each element as a `Result.Success`, and each error as a `Result.Failure`.
 * - `Skipped.layerLogger()` sends the errors to Effect's logger, and `Skipped.layerDiscard` ignores them.
 *
 * The methods come from `Writer.Service`, and their examples use a log named `Notes`. They work in the same way on
 * `Skipped`, whose entries are `FileError`s.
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
