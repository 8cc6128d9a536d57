/** A button with the listener methods of a DOM element, which can also count its listeners. */
import * as Effect from "effect/Effect"

type Listener = (event: unknown) => void

export class Button {
  readonly #listeners = new Set<Listener>()

  readonly click: Effect.Effect<void> = Effect.sync(() =>
    this.#listeners.forEach((listener) => listener("click"))
  )

  get listeners(): number {
    return this.#listeners.size
  }

  addEventListener(_type: string, listener: Listener): void {
    this.#listeners.add(listener)
  }

  removeEventListener(_type: string, listener: Listener): void {
    this.#listeners.delete(listener)
  }
}
