import * as Console from "effect/Console"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import { MemoryFileSystem } from "treetell"

const disk = MemoryFileSystem.layer({
  "home/docs/cv.txt": "",
  "home/music/song.mp3": "",
  "home/todo.txt": "buy milk"
})

const contents = Effect.fn(function* (path: string) {
  const fs = yield* FileSystem
  const names = yield* fs.readDirectory(path)
  return names.toSorted().map((name) => `${path}/${name}`)
})

const walk = Effect.gen(function* () {
  const entries = yield* contents("home")
  for (const entry of entries) yield* Console.log(entry)
  yield* Console.log(`home has ${entries.length}`)
})

const main = walk.pipe(Effect.provide(disk))

await Effect.runPromise(main)
