/** What the subcommands have in common: their type, and how they run a program on each of their path arguments. */
import type * as Command from "effect/cli/Command"
import { Stdio } from "effect/Stdio"
import * as Stream from "effect/Stream"
import type { FileError } from "../disk/FileError.ts"
import type { Input } from "../text/TextFile.ts"
import type { Output } from "./output.ts"
import type { Hooks } from "./report.ts"

/** The type of every subcommand. Each of its errors has a one-line message, which `treetell.ts` prints. */
export type Subcommand<Name extends string> = Command.Command<
  Name,
  never,
  {},
  { readonly message: string },
  Command.Environment | Output
>

/**
 * Runs `program` on each root (path argument) in turn, and concatenates the results. If the program fails on a root,
 * the error is passed to `onError`. The next root follows, unless `onError` fails too.
 */
export const eachRoot = <Root, A, R>(
  { onError, roots }: Hooks & { readonly roots: ReadonlyArray<Root> },
  program: (root: Root) => Stream.Stream<A, FileError, R>
): Stream.Stream<A, FileError, R> =>
  Stream.flatMap(Stream.fromArray(roots), (root) =>
    Stream.catch(program(root), (error) => Stream.fromEffectDrain(onError(error)))
  )

/** Like `eachRoot`, for a program that reads text. The path `-` means standard input. */
export const eachInput = <A, R>(
  flags: Hooks & { readonly roots: ReadonlyArray<string> },
  program: (input: Input) => Stream.Stream<A, FileError, R>
): Stream.Stream<A, FileError, R | Stdio> =>
  Stream.flatMap(Stream.service(Stdio), ({ stdin }) =>
    eachRoot(flags, (path) => program(path === "-" ? { path, bytes: stdin } : path))
  )
