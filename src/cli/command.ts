import type * as Command from "effect/cli/Command"
import type { Output } from "./output.ts"

/** The type of every subcommand. Each of its errors has a one-line message, which the root command prints. */
export type Subcommand<Name extends string> = Command.Command<
  Name,
  never,
  {},
  { readonly message: string },
  Command.Environment | Output
>
