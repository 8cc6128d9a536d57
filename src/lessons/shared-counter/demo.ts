/** The counter's file, the server's socket, and a crowd of clients. */
import * as Console from "effect/Console"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as FetchHttpClient from "effect/http/FetchHttpClient"
import * as HttpClient from "effect/http/HttpClient"
import type { HttpClientError } from "effect/http/HttpClientError"
import { loadOrEmpty, save, type Store } from "../todo/store.ts"

export class NotACount extends Data.TaggedError("NotACount")<{ message: string }> {}

export const saveCount = (file: string, count: number): Store<void> => save(file, [String(count)])

/** The count in the file, or 0 without one. It is written back, to fail now if it cannot be later. */
export const loadCount: (file: string) => Store<number, NotACount> = Effect.fn(function* (file) {
  const text = (yield* loadOrEmpty(file)).join("\n").trim()
  if (!/^\d{0,15}$/.test(text)) return yield* new NotACount({ message: `${file}: does not hold a count` })
  yield* saveCount(file, Number(text))
  return Number(text)
})

/** The answers to `times` requests, all sent at once. */
export const ask = (url: string, times: number): Effect.Effect<Array<number>, HttpClientError> =>
  HttpClient.HttpClient.use((client) => HttpClient.filterStatusOk(client).get(url)).pipe(
    Effect.flatMap((response) => response.text),
    Effect.map(Number),
    Effect.replicateEffect(times, { concurrency: "unbounded" }),
    Effect.provide(FetchHttpClient.layer)
  )

export const visit: (url: string, times: number) => Effect.Effect<void, HttpClientError> = Effect.fn(
  function* (url, times) {
    for (const route of ["/per-request", "/memory", "/stored"]) {
      const answers = yield* ask(url + route, times)
      yield* Console.log(
        `${route}: ${times} asked, ${new Set(answers).size} distinct, highest ${Math.max(...answers)}`
      )
    }
  }
)
