import * as Arr from "effect/Array"
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Order from "effect/Order"

const getFileSize = (path: string) =>
  FileSystem.use((fs) => Effect.map(fs.stat(path), ({ size }) => Number(size)))

// Does not compile: getFileSize returns an effect, not a size.
export const smallestFirst = (paths: Array<string>) =>
  Arr.sortWith(paths, getFileSize, Order.Number)
