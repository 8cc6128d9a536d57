/** Wrappers that make the current `FileSystem` behave like that of another system. */
import { vi } from "@effect/vitest"
import { ConfigProvider, Effect } from "effect"
import { win32 } from "node:path"
import { patched } from "./trees.ts"

const READS = ["stat", "lstat", "realPath", "readFile", "readDirectory", "readDirectoryEntries"]

/** Applies `translate` to the path of each reading call, and `back` to each result of `realPath`. */
const translated = (translate, back = (path) => path) =>
  patched((fs) => {
    const call = (method) => (path) => Effect.flatMap(translate(path, fs), (found) => fs[method](found))
    return {
      ...Object.fromEntries(READS.map((method) => [method, call(method)])),
      realPath: (path) => Effect.map(call("realPath")(path), back)
    }
  })

export const inFolder = (cwd) =>
  translated((path) => Effect.succeed(path.startsWith("/") ? path : `${cwd}/${path}`))

export const withEnv = (env) => Effect.provide(ConfigProvider.layer(ConfigProvider.fromEnv({ env })))

const asStored = Effect.fnUntraced(function* (path, fs) {
  const fold = (name) => name.toLowerCase().normalize()
  let found = ""
  for (const name of path.split("/").filter(Boolean)) {
    const names = yield* Effect.orElseSucceed(fs.readDirectory(found || "/"), () => [])
    found += `/${names.find((stored) => fold(stored) === fold(name)) ?? name}`
  }
  return found || "/"
})

/** A disk that finds a name in any letter case and Unicode form, as a Mac's does. */
export const caseless = translated(asStored)

/** A disk with Windows paths, where drive `C:` is stored as the folder `/C`. */
export const onDrives = (cwd) =>
  translated(
    (path, fs) => asStored(win32.resolve(cwd, path).replace(":", "").replaceAll("\\", "/"), fs),
    (path) => `${path[1]}:\\${path.slice(3).replaceAll("/", "\\")}`
  )

/** Loads fresh copies of modules, which detect Windows as their platform. */
export const loadedOnWindows = async (load) => {
  const platform = Object.getOwnPropertyDescriptor(process, "platform")
  vi.resetModules()
  Object.defineProperty(process, "platform", { value: "win32" })
  await import("../../src/disk/paths.ts").finally(() => Object.defineProperty(process, "platform", platform))
  return load().finally(() => vi.resetModules())
}
