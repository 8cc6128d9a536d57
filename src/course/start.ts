/** The start-up code that `npm run course`, `npm run lesson` and `npm run exercise` share. */
import * as NodeRuntime from "@effect/platform-node/NodeRuntime"
import * as NodeServices from "@effect/platform-node/NodeServices"
import * as Effect from "effect/Effect"
import * as Latch from "effect/Latch"
import { explain } from "./explain.ts"

const reportError = (error: Error) => {
  process.exitCode = 2
  console.error(explain(error))
}

/**
 * Runs a command as the process's main program, in the folder where the user ran npm. An error is printed as one line,
 * and sets the exit code to 2.
 */
export const start = (command: Effect.Effect<void, Error, NodeServices.NodeServices>): void => {
  // npm runs a script from the package's folder, and passes the user's folder in INIT_CWD.
  if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD)

  // A failed write to stdout opens this latch, which interrupts the command so that it cleans up. `openUnsafe` returns
  // true only once, so at most one failure is reported. A closed pipe (EPIPE), as after `| head`, is not reported.
  const outputClosed = Latch.makeUnsafe()
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (outputClosed.openUnsafe() && error.code !== "EPIPE") reportError(error)
  })

  command.pipe(
    Effect.raceFirst(outputClosed.await),
    Effect.catch((error) => Effect.sync(() => reportError(error))),
    Effect.provide(NodeServices.layer),
    NodeRuntime.runMain
  )
}
