/** Seeded random calls on a `FileSystem`, which use so few names that they often collide. */
import { Effect, Option, Random, Stream } from "effect"

const FLAGS = ["r", "r", "r+", "w", "wx", "w+", "wx+", "a", "ax", "a+", "ax+"]

/** The comparable part of a file's info. A time counts only if a call set it, and those times are in the 1970s. */
export const comparableInfo = ({ type, mode, size, nlink, mtime }) => ({
  type,
  mode: mode.toString(8),
  ...(type !== "Directory" && { size, nlink: nlink.value }),
  mtime: mtime.value.getFullYear() < 1980 ? mtime.value.getTime() : "now"
})

const sorted = (names) => names.toSorted()
const plain = (bytes) => Array.from(bytes)

/**
 * Returns a function that generates the next call, as `{ method, paths, rest, run }`. `rest` has the arguments after
 * the paths. `run({ fs, at, files })` makes the call on the `FileSystem` `fs`, where `at(path)` makes a path absolute,
 * and `files` lists the files opened so far.
 */
export const randomCalls = Effect.map(Random.Random, (random) => {
  const pick = (...choices) => choices[Math.floor(random.nextDoubleUnsafe() * choices.length)]
  const rarely = (rare, usual) => (random.nextDoubleUnsafe() < 0.04 ? rare : usual)
  // 128 times "é" is 256 bytes, one more than a name may have.
  const name = () => pick("a", "b", "c", rarely("é".repeat(128), "é"))
  const usualPath = () =>
    pick(name(), name(), `${name()}/${name()}`, `${name()}/${name()}`, `a/${name()}/${name()}`)
  const oddPath = () =>
    pick(
      `${usualPath()}/`,
      `${usualPath()}/.`,
      `${usualPath()}/..`,
      `${usualPath()}/../${name()}`,
      `./${name()}//${name()}`
    )
  const path = () => pick(usualPath, usualPath, usualPath, usualPath, oddPath)()
  const target = () =>
    rarely("", pick(name(), usualPath(), `../${name()}`, `/${usualPath()}`, `${name()}/`, "."))
  const bytes = () => new TextEncoder().encode(pick("", "x", "hello", "0123456789"))
  const size = () => rarely(pick(-1, 1.5), pick(0, 1, 4, 20))
  const maybe = (value) => pick(undefined, value)
  // The owner keeps all its rights, so that the answers are the same for root and for anyone else.
  const mode = () => rarely(-1, pick(0o700, 0o750, 0o777))
  const time = () => pick(1, 2.5, new Date(86_400_000))
  const position = () => maybe({ position: pick(0n, 2n, 50n, -1n) })

  /** A call of `fs[method]`. `observe` picks the part of the result to compare, which by default is nothing. */
  const call = (method, paths, rest = [], observe = (_result) => undefined) => ({
    method,
    paths,
    rest,
    run: ({ at, fs }) => Effect.map(fs[method](...paths.map(at), ...rest), observe)
  })
  const custom = (method, paths, rest, run) => ({ method, paths, rest, run })
  /** A call on one of the last two files opened. It does nothing if there is no such file. */
  const onFile = (method, rest, run = (file) => file[method](...rest)) => {
    const index = pick(-1, -1, -2)
    return custom(`file.${method}`, [], [index, ...rest], ({ files }) =>
      files.at(index) ? run(files.at(index)) : Effect.void
    )
  }

  const makeDirectory = () =>
    call("makeDirectory", [path()], [{ recursive: pick(true, false), mode: maybe(mode()) }])
  const writeFile = () =>
    call("writeFile", [path()], [bytes(), maybe({ flag: pick(...FLAGS), mode: maybe(mode()) })])
  const rename = () => call("rename", [path(), path()])
  // Each element generates one call. A repeated element is picked more often. Default parameters are never passed:
  // they only name the random choices.
  const calls = [
    ...[makeDirectory, writeFile, rename].flatMap((it) => [it, it, it]),
    () => call("access", [path()], [maybe({ readable: true, writable: true })]),
    () => call("exists", [path()], [], Boolean),
    () => call(pick("stat", "lstat"), [path()], [], comparableInfo),
    () => call(pick("readLink", "realPath", "readFileString"), [path()], [], String),
    () => call("realPath", [pick(path, oddPath)()], [], String),
    () => call("readFile", [path()], [], plain),
    () => call("readDirectory", [pick(".", path())], [{ recursive: pick(true, false) }], sorted),
    () =>
      call("readDirectoryEntries", [path()], [], (all) => sorted(all.map((it) => `${it.name} ${it.type}`))),
    () => call(pick("link", "copyFile"), [path(), path()]),
    () =>
      call(
        "copy",
        [usualPath(), usualPath()],
        [{ overwrite: pick(true, false), preserveTimestamps: pick(true, false) }]
      ),
    () => call("remove", [path()], [{ recursive: pick(true, false), force: pick(true, false) }]),
    () => call("truncate", [path()], [maybe(size())]),
    () => call("chmod", [path()], [mode()]),
    () => call("chown", [path()], [-1, rarely(-2, -1)]),
    () => call("utimes", [path()], [time(), rarely(NaN, time())]),
    (to = target(), from = path()) =>
      custom("symlink", [from], [to], ({ at, fs }) =>
        fs.symlink(to.startsWith("/") ? at(to.slice(1)) : to, at(from))
      ),
    (root = path(), pattern = pick("*", "**/a", "a/*")) =>
      custom("glob", [root], [pattern], ({ at, fs }) => fs.glob(pattern, { root: at(root) })),
    (from = path(), options = { offset: pick(0, 3), chunkSize: 4 }) =>
      custom("stream", [from], [options], ({ at, fs }) =>
        Stream.runCollect(Stream.map(fs.stream(at(from), options), plain))
      ),
    (to = path(), pieces = [bytes(), bytes()]) =>
      custom("sink", [to], pieces, ({ at, fs }) => Stream.run(Stream.fromArray(pieces), fs.sink(at(to)))),
    (directory = usualPath(), method = pick("makeTempFileScoped", "makeTempDirectoryScoped")) =>
      custom(method, [directory], [], ({ at, fs }) =>
        Effect.scoped(
          Effect.map(Effect.flatMap(fs[method]({ directory: at(directory) }), fs.stat), comparableInfo)
        )
      ),
    ...Array(2).fill(
      (from = path(), options = { flag: pick(...FLAGS), noFollow: pick(true, false, false) }) =>
        custom("open", [from], [options], ({ at, files, fs }) =>
          Effect.map(fs.open(at(from), options), (file) => files.push(file))
        )
    ),
    () => onFile(pick("write", "writeAll"), [bytes()]),
    // No negative length: the stock layer would put its cursor before the start of the file.
    () => onFile("truncate", [maybe(Math.abs(size()))]),
    () => onFile("seek", [pick(0n, 3n, 12n, -2n), pick("start", "current")]),
    () => onFile("stat", [], (file) => Effect.map(file.stat, comparableInfo)),
    (rest = [size(), position()]) =>
      onFile("readAlloc", rest, (file) => Effect.map(file.readAlloc(...rest), Option.map(plain))),
    (length = pick(0, 3, 20), options = position()) =>
      onFile("read", [length, options], (file) => {
        const buffer = new Uint8Array(length)
        return Effect.map(file.read(buffer, options), (count) => [count, plain(buffer)])
      })
  ]
  return () => pick(...calls)()
})
