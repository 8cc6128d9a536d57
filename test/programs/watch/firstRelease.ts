/** A short version of the first release's protocol. It shows that the simulation finds bugs, and makes old leftovers. */
import { Effect, FileSystem, Option } from "effect"
import { posix } from "node:path"

export const watch = Effect.fnUntraced(function* ([{ after, extensions, root }], handler) {
  const fs = yield* FileSystem.FileSystem
  const orGone = Effect.catchReason("PlatformError", "NotFound", () => Effect.undefined)
  const versionOf = (path) =>
    Effect.map(
      orGone(fs.lstat(path)),
      (it) => it && `${it.size} ${+Option.getOrNull(it.mtime)} ${Option.getOrNull(it.ino)}`
    )
  const linkOr = (from, to, other) =>
    Effect.catchIf(fs.link(from, to), ({ reason }) => /EXDEV|EPERM/.test(reason.cause.code), other)
  const linkOrRename = (from, to) => linkOr(from, to, () => fs.rename(from, to))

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

  const restore = Effect.fnUntraced(function* (directory) {
    const folder = `${directory}/.treetell-claimed`
    if (!(yield* versionOf(folder))) return
    for (const name of yield* fs.readDirectory(folder)) {
      yield* place(`${folder}/${name}`, `${directory}/${name}`, (to) => linkOrRename(`${folder}/${name}`, to))
      yield* fs.remove(`${folder}/${name}`, { force: true })
    }
    yield* fs.remove(folder)
  })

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
      if (type !== "File" || extensions?.every((it) => !name.endsWith(it))) continue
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
