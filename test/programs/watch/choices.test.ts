/** Which files `Watch.watch` delivers, and how it deals with failures, half-finished moves and invalid options. */
import { describe, expect, it } from "@effect/vitest"
import { Duration, Effect, Exit, FileSystem, Option } from "effect"
import { TestClock } from "effect/testing"
import { MemoryFileSystem, Watch } from "../../../src/index.ts"
import { ticketOf } from "../../../src/programs/watch/claim.ts"
import { versionOf } from "../../../src/programs/watch/fileState.ts"
import { patched, refusal, withLog, write } from "../../support/trees.ts"
import { snapshot } from "./simulation.ts"

/** Declares a test on a disk in memory that holds `/in` and `files`. */
const test = (name, files, body) =>
  it.effect(name, () =>
    FileSystem.FileSystem.use((fs) => Effect.gen(() => body(fs))).pipe(
      Effect.provide(MemoryFileSystem.layer({ "in/": "", ...files }))
    )
  )

/** Watches `/in` with `once`, and returns the delivered paths without that prefix. */
const watchOnce = Effect.fnUntraced(function* (source = {}, options = {}, handler = () => Effect.void) {
  const seen = []
  const noting = (file) => Effect.suspend(() => (seen.push(file.path.slice("/in/".length)), handler(file)))
  yield* withLog(Watch.watch([{ root: "/in", ...source }], noting, { once: true, settle: 0, ...options }))
  return seen.toSorted()
})

const inbox = (names) => Object.fromEntries(names.map((name) => [`in/${name}`, "text"]))

const UNFINISHED = [
  "Unconfirmed 4711.crdownload",
  ".com.google.Chrome.abcdef",
  "a.zip.PART",
  "b.zip.download/b.zip",
  "c.opdownload",
  "d.iso",
  "d.iso.aria2",
  ".z.bin.Ab12Cd",
  ".~tmp~/e.csv",
  "sub/.rsync-partial/e.csv",
  "f.csv.1a2b3c4d.partial",
  "g.csv.filepart",
  ".in.h.csv.",
  ".in.h.csv",
  "h.csv_.gstmp",
  "h.mp4.part-Frag3",
  ".azDownload-72597339-h.csv",
  ".~WRD0000",
  ".pureftpd-upload.5f1e.15.2a.9c",
  ".notes.txt.swp",
  ".notes.txt.swn",
  "notes.txt~",
  "#notes.txt#",
  "Main.java___jb_tmp___",
  ".goutputstream-ABCDEF",
  "~$report.docx",
  "~WRL0001.tmp",
  ".~lock.report.odt#",
  "report.docx.sb-15d02470-CWByZs/report.docx",
  ".syncthing.i.csv.tmp",
  ".stversions/i.csv",
  ".j.csv.~1f3a",
  ".sync_1a2b3c4d5e6f.db",
  "._sync_1a2b3c4d5e6f.db-wal",
  ".csync_journal.db",
  ".owncloudsync.log",
  ".sync/ID",
  ".sync/Archive/m.csv",
  "m.csv.!sync",
  "m.csv.SyncPart",
  "m.csv.SyncTemp",
  "m.pdf.rsls",
  "m.mp4.rslsv",
  ".dropbox",
  ".dropbox.cache/k",
  ".tmp.drivedownload/l"
]
const FINISHED = [
  ".env",
  ".env.sample",
  ".env.prod01",
  ".env.BACKUP",
  ".log.202401",
  "4913",
  ".hidden/a",
  ".sync_notes.txt",
  "sync/a",
  "a.zip",
  "a.part1.rar",
  "tmp/a",
  "b.tmp/a",
  ".a.swf"
]

describe("unfinished files", () => {
  test("are passed over, unless all are asked for", inbox([...UNFINISHED, ...FINISHED]), function* () {
    expect(yield* watchOnce({ after: "delete" })).toEqual(FINISHED.toSorted())
    expect(yield* watchOnce({ all: true })).toEqual(UNFINISHED.toSorted())
  })

  test("are taken if their own extension is named", inbox(UNFINISHED), function* () {
    expect(yield* watchOnce({ extensions: [".Part", "docx", "csv"] })).toEqual(["a.zip.PART"])
    expect(yield* watchOnce({ include: ["*.filepart", "~*"] })).toEqual(["g.csv.filepart"])
  })

  test("include rsync's when its six letters happen to be a word", inbox([".a.qwerty"]), function* (fs) {
    yield* fs.chmod("/in/.a.qwerty", 0o600)
    expect(yield* watchOnce()).toEqual([])
  })

  test("do not include a private file with a usual ending", inbox([".env.backup"]), function* (fs) {
    yield* fs.chmod("/in/.env.backup", 0o600)
    expect(yield* watchOnce()).toEqual([".env.backup"])
  })

  test(
    "include an empty file that keeps a name free, even if the filters hide its download",
    {
      ...inbox(["a.zip.part", "b.x_Y-1234.tar.gz.part"]),
      "in/4913": "",
      "in/a.zip": "",
      "in/b.tar.gz": "",
      "in/empty.zip": ""
    },
    function* () {
      expect(yield* watchOnce({ exclude: ["*.part"] })).toEqual(["empty.zip"])
    }
  )
})

const SYSTEM = [
  "._a.csv",
  "x/.DS_Store",
  "Thumbs.db",
  "@eaDir/a.csv",
  "x/#recycle/a.csv",
  "$RECYCLE.BIN/S-1/a"
]

describe("system files", () => {
  test(
    "are passed over, whatever the filters, unless all are asked for",
    inbox([...SYSTEM, "a.csv"]),
    function* () {
      expect(yield* watchOnce({ extensions: ["csv", "db"], after: "delete" })).toEqual(["a.csv"])
      expect(yield* watchOnce({ all: true })).toEqual(SYSTEM.toSorted())
    }
  )

  test("do not include the files of a trash folder that is itself the root", inbox(SYSTEM), function* () {
    expect(yield* watchOnce({ root: "/in/x/#recycle" })).toEqual(["x/#recycle/a.csv"])
  })
})

describe("filters", () => {
  test("include and extensions must both match", inbox(["a.csv", "x/a.csv", "x/a.txt"]), function* () {
    expect(yield* watchOnce({ include: ["x/*"], extensions: ["csv"] })).toEqual(["x/a.csv"])
  })

  test(
    "a layer need not list types",
    inbox(["a", "x/b", ".treetell-claimed-0-0123456789abcdef/c"]),
    function* (fs) {
      const untyped = patched(() => ({
        readDirectoryEntries: (path) =>
          Effect.map(fs.readDirectory(path), (names) => names.map((name) => ({ name, type: "Unknown" })))
      }))
      expect(yield* untyped(watchOnce())).toEqual(["a", "c", "x/b"])
    }
  )

  test("a glob that cannot be honoured is refused before anything is done", inbox(["a.csv"]), function* (fs) {
    const error = yield* Effect.flip(watchOnce({ include: ["!a.csv"], after: { moveTo: "/out" } }))
    expect([error._tag, yield* fs.readDirectory("/")]).toEqual(["Unreadable", ["in"]])
  })

  test("maxDepth counts as in a walk", inbox(["a", "x/b", "x/y/c"]), function* () {
    const depths = yield* Effect.forEach([0, 1, 2], (maxDepth) => watchOnce({ maxDepth }))
    expect(depths).toEqual([[], ["a"], ["a", "x/b"]])
  })

  test("a target is known under another letter case", inbox(["a", "done/old"]), function* (fs) {
    const lower =
      (call) =>
      (path, ...rest) =>
        call(path.replace("DONE", "done"), ...rest)
    const ignoringCase = patched(() => ({
      ...Object.fromEntries(
        ["exists", "stat", "lstat", "makeDirectory"].map((name) => [name, lower(fs[name])])
      ),
      realPath: Effect.succeed
    }))
    expect(yield* ignoringCase(watchOnce({ failedTo: "/in/DONE" }))).toEqual(["a"])
  })
})

describe("a failed handler", () => {
  const no = () => Effect.fail("no")

  test("stops the run after all if onFailure fails", inbox(["a", "b"]), function* (fs) {
    const onFailure = (error, { relativePath }) => (relativePath === "a" ? Effect.void : Effect.fail(error))
    expect(yield* Effect.flip(watchOnce({ failedTo: "/failed" }, { onFailure }, no))).toBe("no")
    expect(yield* snapshot(fs)).toEqual({ "/failed/a": "text", "/in/b": "text" })
  })

  test("stops the run with a defect, which is no fault of the file's", inbox(["a"]), function* (fs) {
    const exit = yield* Effect.exit(watchOnce({ failedTo: "/failed" }, {}, () => Effect.die("bug")))
    expect([Exit.hasDies(exit), yield* snapshot(fs)]).toEqual([true, { "/in/a": "text" }])
  })

  test("does not count if another watcher took its file, and only then", inbox(["a"]), function* (fs) {
    const gone = ({ path }) => Effect.andThen(fs.remove(path), no)
    const edited = ({ path }) => Effect.andThen(fs.writeFileString(path, "other"), no)
    expect(yield* Effect.flip(watchOnce({ after: "delete" }, {}, edited))).toBe("no")
    expect(yield* watchOnce({ after: "delete" }, {}, gone)).toEqual(["a"])
    yield* write("/in", { a: "" })
    expect(yield* Effect.flip(watchOnce({}, {}, gone))).toBe("no")
  })
})

// A claim is a file that a watcher has renamed into a hidden folder, on the way to moving or deleting it. The ticket in
// the folder's name is a hash of the file's version and of that action.
describe("a claim", () => {
  /** Claims `/in/NAME` as a run would that was then killed, and returns the claim folder. */
  const claim = Effect.fnUntraced(function* (fs, name, action) {
    const ticket = ticketOf(versionOf(yield* fs.lstat(`/in/${name}`)), action)
    const folder = `/in/.treetell-claimed-${ticket}-0123456789abcdef`
    yield* fs.makeDirectory(folder)
    yield* fs.rename(`/in/${name}`, `${folder}/${name}`)
    return folder
  })

  it("has the same ticket as in the second release", () => {
    const actions = ["delete", { realPath: "/out" }]
    const info = { type: "File", size: 4n, mtime: Option.some(new Date(5000)), ino: Option.some(77n) }
    expect(actions.map((action) => ticketOf(versionOf(info), action))).toEqual([
      "dd1b054a692b98c2",
      "69e138308049c149"
    ])
  })

  test("is finished without the handler by a run that would do the same", inbox(["a"]), function* (fs) {
    yield* claim(fs, "a", "delete")
    expect([yield* watchOnce({ after: "delete", exclude: [".*"] }), yield* snapshot(fs)]).toEqual([[], {}])
  })

  test("is put back and delivered by any other run", inbox(["a"]), function* (fs) {
    yield* claim(fs, "a", "delete")
    expect([yield* watchOnce(), yield* snapshot(fs)]).toEqual([["a"], { "/in/a": "text" }])
  })

  test("gets no file past the handler if another user made it", inbox(["a"]), function* (fs) {
    yield* fs.chown(yield* claim(fs, "a", "delete"), 4711, 4711)
    expect(yield* watchOnce({ after: "delete" })).toEqual(["a"])
  })

  test("is subject to the filters by the file's own name", inbox(["a"]), function* (fs) {
    const folder = yield* claim(fs, "a", "delete")
    for (const filter of [{ exclude: ["a"] }, { extensions: ["csv"] }])
      yield* watchOnce({ after: "delete", ...filter })
    expect(yield* snapshot(fs)).toEqual({ [folder]: "", [`${folder}/a`]: "text" })
  })

  test("keeps its name beside a newer file, and goes first", inbox(["a"]), function* (fs) {
    yield* claim(fs, "a", "delete")
    yield* write("/in", { a: "newer" })
    yield* watchOnce({ after: { moveTo: "/out" } })
    expect(yield* snapshot(fs)).toEqual({ "/out/a": "text", "/out/a.1": "newer" })
  })

  test("gives back a folder that took a file's name at the last moment", inbox(["a"]), function* (fs) {
    const swap = Effect.andThen(fs.remove("/in/a"), write("/in", { "a/b": "inner" }))
    const late = patched(() => ({
      rename: (from, to) => Effect.andThen(from === "/in/a" ? swap : Effect.void, fs.rename(from, to))
    }))
    yield* late(watchOnce({ after: "delete" }))
    expect(yield* snapshot(fs)).toEqual({ "/in/a/b": "inner" })
  })

  test(
    "leaves a file of the same size and time that took the name at the last moment",
    inbox(["a"]),
    function* (fs) {
      const swap = Effect.andThen(fs.remove("/in/a"), write("/in", { a: "next" }))
      const late = patched(() => ({
        rename: (from, to) => Effect.andThen(from === "/in/a" ? swap : Effect.void, fs.rename(from, to))
      }))
      yield* late(watchOnce({ after: "delete" }))
      expect(yield* snapshot(fs)).toEqual({ "/in/a": "next" })
    }
  )

  test("is undone if the target refuses the file", inbox(["a"]), function* (fs) {
    const refusing = patched(() => ({
      link: (from, to) => (to === "/out/a" ? refusal("PermissionDenied", "EACCES") : fs.link(from, to))
    }))
    expect((yield* Effect.flip(refusing(watchOnce({ after: { moveTo: "/out" } })))).message).toContain(
      "cannot move"
    )
    expect(yield* snapshot(fs)).toEqual({ "/in/a": "text" })
  })
})

test(
  "a copy from some other source is left in the target for an hour",
  { "out/.treetell-partial-1-77-78.0123456789abcdef": "", "out/.treetell-partial-notes": "" },
  function* (fs) {
    const left = Effect.andThen(watchOnce({ after: { moveTo: "/out" } }), fs.readDirectory("/out"))
    expect(yield* left).toHaveLength(2)
    yield* TestClock.adjust("61 minutes")
    expect(yield* left).toEqual([".treetell-partial-notes"])
  }
)

test("an invalid option is refused by name, before anything is done", inbox(["a"]), function* (fs) {
  const times = [NaN, -1, "soon", "-2 seconds", { seconds: NaN }, { secs: 2 }, [NaN, 0], Duration.seconds(-1)]
  for (const [name, values] of Object.entries({
    settle: times,
    interval: times,
    capacity: [0, -1, 1.5, NaN],
    maxDepth: [-1, 1.5, NaN]
  })) {
    for (const value of values) {
      const error = yield* Effect.flip(
        watchOnce({ after: { moveTo: "/out" }, [name]: value }, { [name]: value })
      )
      expect(error).toMatchObject({ _tag: "Unreadable", reason: expect.stringMatching(`^${name} must be`) })
    }
  }
  expect(yield* fs.readDirectory("/")).toEqual(["in"])
})

test(
  "an exclude that names a folder above the root spares all of it, with one notice",
  { "in/sub/a": "" },
  function* (fs) {
    const watching = Watch.watch([{ root: "in/sub", exclude: ["in"], after: "delete" }], () => Effect.void, {
      once: true,
      settle: 0
    })
    expect((yield* withLog(watching))[1]).toEqual(["in/sub: the filters leave out everything in it"])
    expect(yield* fs.exists("in/sub/a")).toBe(true)
  }
)
