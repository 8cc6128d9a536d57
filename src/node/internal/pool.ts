/**
 * Worker threads that answer requests in order. They are plain Node workers and not `effect/workers`,
 * whose runner would load Effect once more in every thread.
 */
import * as Effect from "effect/Effect"
import type { Scope } from "effect/Scope"
import type { Worker } from "node:worker_threads"
import { Unreadable } from "../../services/FileError.ts"
import type { Request } from "./worker.ts"

export interface Pool {
  readonly started: () => boolean
  /** One outcome for each path. The type is the caller's word for what the task gives. */
  readonly ask: <A>(
    paths: ReadonlyArray<string>,
    task: Request["task"]
  ) => Effect.Effect<ReadonlyArray<A>, Unreadable>
}

interface Waiter {
  answer(outcomes: ReadonlyArray<unknown>): void
  fail(cause: unknown): void
}

/** Starts threads as the work asks for them, up to `size`, and ends them with the scope. */
export const make = (size: number, spawn: () => Worker): Effect.Effect<Pool, never, Scope> =>
  Effect.suspend(() => {
    const queues = new Map<Worker, Array<Waiter>>()

    const start = () => {
      const worker = spawn()
      const queue: Array<Waiter> = []
      const die = (cause: unknown) => {
        queues.delete(worker)
        for (const waiter of queue.splice(0)) waiter.fail(cause)
      }
      worker.on("message", (outcomes: ReadonlyArray<unknown>) => {
        const waiter = queue.shift()
        // An idle thread does not keep the process alive.
        if (queue.length === 0) worker.unref()
        waiter?.answer(outcomes)
      })
      worker.on("error", die)
      worker.on("exit", (code) => die(`exit code ${code}`))
      queues.set(worker, queue)
      return [worker, queue] as const
    }

    const leastBusy = () => {
      const [best] = Array.from(queues).sort((a, b) => a[1].length - b[1].length)
      return best && (best[1].length === 0 || queues.size >= size) ? best : start()
    }

    const ask = <A>(paths: ReadonlyArray<string>, task: Request["task"]) =>
      Effect.callback<ReadonlyArray<A>, Unreadable>((resume) => {
        const waiter: Waiter = {
          answer: (outcomes: ReadonlyArray<A>) => resume(Effect.succeed(outcomes)),
          fail: (cause) => {
            const reason = `the worker thread reading this and ${paths.length - 1} more files died: ${String(cause)}`
            resume(Effect.fail(new Unreadable({ path: paths[0] ?? "", reason, cause })))
          }
        }
        const cancelled = new Int32Array(new SharedArrayBuffer(4))
        try {
          const [worker, queue] = leastBusy()
          queue.push(waiter)
          worker.ref()
          worker.postMessage({ task, paths: paths.join("\0"), cancelled } satisfies Request)
        } catch (cause) {
          waiter.fail(cause)
        }
        return Effect.sync(() => void Atomics.store(cancelled, 0, 1))
      })

    const stop = Effect.promise(() => Promise.all(Array.from(queues.keys(), (worker) => worker.terminate())))
    return Effect.as(
      Effect.addFinalizer(() => stop),
      { started: () => queues.size > 0, ask }
    )
  })
