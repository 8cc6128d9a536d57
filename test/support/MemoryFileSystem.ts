/** A `FileSystem` in a Map. It lists newest first, so that nothing can lean on the disk's order. */
import { ByteSize, Effect, FileSystem, Layer, Option, PlatformError } from "effect"
import { posix } from "node:path"

const TAGS = { ENOENT: "NotFound", EEXIST: "AlreadyExists" }
const fault = (code) => Object.assign(new Error(code), { code })

const make = () => {
  let inodes = 0
  const node = (type, fields) => ({ type, ino: BigInt(++inodes), mtime: new Date(0), ...fields })
  const root = node("Directory", { children: new Map() })

  /** The chain of [name, node] from the root to `path`. */
  const resolve = (path, follow = true) => {
    if (path === "") throw fault("ENOENT")
    let chain = [["", root]]
    let links = 0
    for (const rest = path.split("/").reverse(); rest.length > 0;) {
      const name = rest.pop()
      const { children } = chain.at(-1)[1]
      if (!children) throw fault("ENOTDIR")
      if (name === "" || name === ".") continue
      if (name === "..") {
        if (chain.length > 1) chain.pop()
        continue
      }
      const child = children.get(name)
      if (!child) throw fault("ENOENT")
      if (child.type !== "SymbolicLink" || (!follow && rest.length === 0)) chain.push([name, child])
      else {
        if (++links > 40) throw fault("ELOOP")
        if (child.target.startsWith("/")) chain = [chain[0]]
        rest.push(...child.target.split("/").reverse())
      }
    }
    return chain
  }
  const find = (path, follow = true) => resolve(path, follow).at(-1)[1]
  const siblings = (path) => find(`${posix.dirname(path)}/`).children
  const put = (path, child) => void siblings(path).set(posix.basename(path), child)
  const makeDirectory = (path) => {
    let at = root
    for (const name of path.split("/").filter(Boolean)) {
      if (!at.children.has(name)) at.children.set(name, node("Directory", { children: new Map() }))
      at = at.children.get(name)
    }
  }
  const content = ({ bytes }) => {
    if (!bytes) throw fault("EISDIR")
    return bytes
  }
  const info = ({ bytes, ino, mtime, type }) => ({
    type,
    dev: 1n,
    ino: Option.some(ino),
    mode: 0o644,
    mtime: Option.some(mtime),
    size: ByteSize.bytes(bytes?.length ?? 0)
  })

  const call =
    (method, f) =>
    (path, ...rest) =>
      Effect.try({
        try: () => f(path, ...rest),
        catch: (cause) =>
          PlatformError.systemError({
            _tag: TAGS[cause.code] ?? "BadResource",
            module: "FileSystem",
            method,
            cause
          })
      })

  return FileSystem.make({
    ...FileSystem.makeNoop({}),
    access: call("access", (path) => void find(path)),
    stat: call("stat", (path) => info(find(path))),
    lstat: call("lstat", (path) => info(find(path, false))),
    realPath: call(
      "realPath",
      (path) =>
        resolve(path)
          .map(([name]) => name)
          .join("/") || "/"
    ),
    readDirectoryEntries: call("readDirectoryEntries", (path) =>
      Array.from(find(`${path}/`).children, ([name, { type }]) => ({ name, type })).reverse()
    ),
    readFile: call("readFile", (path) => content(find(path))),
    open: call("open", (path) => {
      const file = find(path)
      let cursor = 0
      const read = call("read", (buffer) => {
        const piece = content(file).subarray(cursor, cursor + buffer.length)
        buffer.set(piece)
        cursor += piece.length
        return piece.length
      })
      return { read }
    }),
    makeDirectory: call("makeDirectory", makeDirectory),
    makeTempDirectoryScoped: () =>
      Effect.sync(() => {
        const path = `/memory/${inodes}`
        makeDirectory(path)
        return path
      }),
    writeFile: call("writeFile", (path, bytes) => put(path, node("File", { bytes }))),
    symlink: call("symlink", (target, path) => put(path, node("SymbolicLink", { target }))),
    remove: call("remove", (path) => void siblings(path).delete(posix.basename(path)))
  })
}

export const layer = Layer.sync(FileSystem.FileSystem, make)
