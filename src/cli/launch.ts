/**
 * The executable that npm installs. It runs the bundled command, and caches the code that V8 compiles for it. Reusing
 * that code more than halves the start-up time of later runs. Node's own compile cache is not used, because it keeps
 * only top-level code, and Node 20 does not have it.
 *
 * A cache file holds the compiled code and then a 4-byte checksum. V8 does not verify the code, and crashes if it
 * is damaged, so a file with a wrong checksum is ignored and replaced.
 */
import * as NFS from "node:fs"
import { dirname, isAbsolute, join } from "node:path"
import { Script } from "node:vm"
import { crc32 } from "node:zlib"

/** A hash of the bundle, set by the build. */
declare const BUILD: string

const CHECKSUM_BYTES = 4

/** The checksum also covers the bundle and the runtime, so a cache from another version of either is rejected. */
const checksum = (code: Uint8Array) => {
  const bytes = Buffer.alloc(CHECKSUM_BYTES)
  bytes.writeUInt32LE(crc32(code, crc32(`${BUILD} ${process.version} ${process.arch}`)))
  return bytes
}

/** The path of this run's cache file, or `undefined` if caching is off or no cache folder is known. */
const cacheFile = () => {
  const { HOME = "", LOCALAPPDATA = "", NODE_DISABLE_COMPILE_CACHE, XDG_CACHE_HOME } = process.env
  const cacheHome = XDG_CACHE_HOME || (process.platform === "win32" ? LOCALAPPDATA : join(HOME, ".cache"))
  // Each subcommand compiles different functions, so each has its own file.
  const command =
    /^(count|find|first-line|long-lines|sizes|clean|watch)$/.exec(process.argv[2] ?? "")?.[0] ?? "help"
  // Each runtime has its own file too. Node is identified by `modules`, its ABI version. Bun and Deno set `modules`
  // too, to imitate Node, but cannot use Node's compiled code.
  const { bun, deno, modules } = process.versions
  const runtime = bun ? `bun-${bun}` : deno ? `deno-${deno}` : modules
  return NODE_DISABLE_COMPILE_CACHE || !isAbsolute(cacheHome)
    ? undefined
    : join(cacheHome, "treetell", `${command}-${runtime}`)
}

/** The compiled code in `file`, or `undefined` if it is missing or cannot be trusted. */
const loadCache = (file: string) => {
  try {
    // Without O_NONBLOCK, a named pipe at this path would block for ever.
    const fd = NFS.openSync(file, NFS.constants.O_RDONLY | NFS.constants.O_NONBLOCK)
    const stats = NFS.fstatSync(fd)
    // Trust only a file that the current user owns, so that sudo never runs another user's code. Windows reports 0 as
    // the owner of every file.
    const isOurs = stats.isFile() && stats.uid === (process.geteuid?.() ?? 0)
    const data = isOurs ? NFS.readFileSync(fd) : Buffer.alloc(0)
    NFS.closeSync(fd)
    const code = data.subarray(0, -CHECKSUM_BYTES)
    return checksum(code).equals(data.subarray(code.length)) ? code : undefined
  } catch {
    return undefined
  }
}

/** Writes the cache under a temporary name and then renames it, so that no other run reads half a file. */
const saveCache = (file: string, script: Script) => {
  const temporary = `${file}.${process.pid}`
  try {
    NFS.mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    try {
      const code = script.createCachedData()
      NFS.writeFileSync(temporary, Buffer.concat([code, checksum(code)]), { flag: "wx" })
      NFS.renameSync(temporary, file)
    } finally {
      NFS.rmSync(temporary, { force: true })
    }
  } catch {
    // Without a cache, the next start is only slower.
  }
}

const filename = join(__dirname, "main.cjs")
const cachePath = cacheFile()
const cachedData = cachePath === undefined ? undefined : loadCache(cachePath)
const script = new Script(NFS.readFileSync(filename, "utf8"), { filename, cachedData })
if (cachePath !== undefined && (!cachedData || script.cachedDataRejected)) {
  // Save at exit, so that the cache includes every function that the run compiled. Do not save after a failed run (exit
  // code 2 or more; 1 only means that nothing matched), which may have compiled only a few functions.
  process.once("exit", (exitCode) => {
    if (exitCode < 2) saveCache(cachePath, script)
  })
}
// The bundle is one function expression, which takes `require` and its own path.
const main: (require: NodeJS.Require, filename: string) => void = script.runInThisContext()
main(require, filename)
