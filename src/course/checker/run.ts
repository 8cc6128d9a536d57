/** The outside of a sandbox: collects what the code prints, and stops it if it does not end. */
import type { Ending, Module, Run, StartSandbox } from "./types.ts"

const maxSeconds = 5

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
