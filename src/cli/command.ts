/** The type that the subcommands share. `treetell.ts` combines them into the root command. */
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
