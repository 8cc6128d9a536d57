/** Runs a learner's code in a sandbox, which is a worker that can be stopped. The editor and the checker use it. */
import type { Ending, Module, Run, StartSandbox } from "./types.ts"

const maxSeconds = 5

/** Runs the modules in a new sandbox, and collects what they print. Stops the sandbox after `maxSeconds`. */
export const run = (start: StartSandbox, modules: ReadonlyArray<Module>): Promise<Run> =>
  new Promise((resolve) => {
    const lines: Array<string> = []
    let timer: ReturnType<typeof setTimeout> | undefined
    const end = (ending: Ending) => {
      clearTimeout(timer)
      sandbox.terminate()
      resolve({ lines: [...lines], ending })
    }
    const timeOut = () =>
      end({ _tag: "Failed", message: `Stopped after ${maxSeconds} seconds. Is there an endless loop?` })
    const sandbox = start(modules, (report) => {
      // The time that the worker takes to load Effect does not count.
      if (report._tag === "Started") timer = setTimeout(timeOut, maxSeconds * 1000)
      else if (report._tag === "Printed") lines.push(...report.text.split("\n"))
      else end(report)
    })
  })
