/**
 * A short version of how the first release of `Watch.watch` moved and deleted files, with its races. The tests use it
 * to show that the simulation finds bugs, and to leave on the disk what a killed run of that release would leave.
 */
import { Effect, FileSystem, Option } from "effect"
import { posix } from "node:path"

export const watch = Effect.fnUntraced(function* ([{ after, extensions, root }], handler) {
  const fs = yield* FileSystem.FileSystem
  const orGone = Effect.catchReason("PlatformError", "NotFound", () => Effect.undefined)
  const versionOf = (path) =>
    Effect.map(
      orGone(fs.lstat(path)),
      (info) => info && `${info.size} ${+Option.getOrNull(info.mtime)} ${Option.getOrNull(info.ino)}`
    )
  const linkOr = (from, to, other) =>
    Effect.catchIf(fs.link(from, to), ({ reason }) => /EXDEV|EPERM/.test(reason.cause.code), other)
  const linkOrRename = (from, to) => linkOr(from, to, () => fs.rename(from, to))

  /** Calls `create` with `wanted` or its first free numbered form, unless one of those has the text of `file`. */
  const place = Effect.fnUntraced(function* (file, wanted, create) {
    for (let n = 0; ; n++) {
      const path = n === 0 ? wanted : wanted.replace(/(\.\w+)?$/, `.${n}$1`)
      if (yield* versionOf(path)) {
        const both = yield* Effect.option(Effect.all([fs.readFileString(file), fs.readFileString(path)]))
        if (Option.exists(both, ([a, b]) => a === b)) return { path, created: false }
      } else {
        const made = Effect.as(create(path), true)
        if (yield* Effect.catchReason(made, "PlatformError", "AlreadyExists", () => Effect.void))
          return { path, created: true }
      }
    }
  })

  /** Puts back the files in the one claim folder that all watchers of `directory` share. */
  const restore = Effect.fnUntraced(function* (directory) {
    const folder = `${directory}/.treetell-claimed`
    if (!(yield* versionOf(folder))) return
    for (const name of yield* fs.readDirectory(folder)) {
      yield* place(`${folder}/${name}`, `${directory}/${name}`, (to) => linkOrRename(`${folder}/${name}`, to))
      yield* fs.remove(`${folder}/${name}`, { force: true })
    }
    yield* fs.remove(folder)
  })

  /** Moves a file into the claim folder, and removes it there if it is still `version`. */
  const removeIfStill = Effect.fnUntraced(function* (path, version) {
    const { base, dir } = posix.parse(path)
    const claimed = `${dir}/.treetell-claimed/${base}`
    yield* restore(dir)
    yield* fs.makeDirectory(posix.dirname(claimed))
    yield* orGone(fs.rename(path, claimed))
    const isStill = (yield* versionOf(claimed)) === version
    const removed = isStill && (yield* orGone(Effect.as(fs.remove(claimed), true)))
    yield* restore(dir)
    return removed
  })

  /** Links or copies a file into the folder that it is being moved to. */
  const publish = Effect.fnUntraced(function* (from, wanted, version) {
    const { dev, ino } = yield* fs.lstat(from)
    const partial = `${posix.dirname(wanted)}/.treetell-partial-${dev}-${Option.getOrNull(ino)}`
    const clear = fs.remove(partial, { force: true })
    const copy = Effect.fnUntraced(function* (to) {
      yield* fs.copyFile(from, partial)
      if ((yield* versionOf(from)) === version) yield* linkOrRename(partial, to)
    })
    yield* fs.makeDirectory(posix.dirname(wanted), { recursive: true })
    yield* clear
    return yield* place(from, wanted, (to) => linkOr(from, to, () => copy(to))).pipe(Effect.ensuring(clear))
  })

  const visit = Effect.fnUntraced(function* (directory) {
    yield* restore(directory)
    for (const { name, type } of yield* fs.readDirectoryEntries(directory)) {
      const path = `${directory}/${name}`
      if (type === "Directory" && name !== ".treetell-claimed") yield* visit(path)
      if (type !== "File" || extensions?.every((extension) => !name.endsWith(extension))) continue
      const version = yield* versionOf(path)
      if (!version) continue
      yield* handler({ path })
      if (!after || (yield* versionOf(path)) !== version) continue
      const placed = after.moveTo && (yield* publish(path, after.moveTo + path.slice(root.length), version))
      if ((yield* removeIfStill(path, version)) || !placed?.created) continue
      const left = yield* versionOf(path)
      if (left && left === (yield* versionOf(placed.path))) yield* fs.remove(placed.path)
    }
  })
  yield* visit(root)
})
