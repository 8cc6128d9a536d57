/** Type tests. This file is compiled against the packed package, and never run. */
import { Effect, type FileSystem, Stream } from "effect"
import {
  CountEntries,
  type FileError,
  Find,
  FirstLine,
  LongLines,
  Skipped,
  TextFile,
  Walk,
  Watch,
  Writer
} from "treetell"

type Same<A, B> = [A, B] extends [B, A] ? true : false
type Disk = FileSystem.FileSystem

/** Compiles only if the effect's errors and requirements are exactly these. */
declare const has: <E, R>() => <A, E2, R2>(
  effect: Effect.Effect<A, E2, R2>,
  ...exact: Same<[E, R], [E2, R2]> extends true ? [] : [never]
) => void

class First extends Writer.Service<First, string>()("app/First") {}
class Second extends Writer.Service<Second, string>()("app/Second") {}
const both = Effect.andThen(First.tell("a"), Second.tell("b"))

has<never, First | Second>()(both)
has<never, Second>()(First.run(both))
has<never, never>()(Second.exec(First.run(both)))
has<never, First>()(Stream.runDrain(Second.stream(both)))
// @ts-expect-error The check itself can fail.
has<never, First | Second>()(First.run(both))
// @ts-expect-error Nothing handles Second.
void Effect.runPromise(First.run(both))
// @ts-expect-error The channel takes strings.
void First.tell(1)

const line = FirstLine.firstLine("file")
has<FileError.FileError, Disk>()(line)
const recovered = Effect.catchTag(line, "BinaryFile", () => Effect.void)
has<Exclude<FileError.FileError, FileError.BinaryFile>, Disk>()(recovered)
has<FileError.TextError, Disk>()(Find.findInFile("file", "text"))
has<FileError.TextError, Disk | LongLines.Events>()(LongLines.checkLongLines("file"))

has<FileError.WalkError, Disk>()(CountEntries.countEntries3("."))
has<FileError.WalkError, Disk | Skipped>()(CountEntries.countEntries3(".", { onError: Skipped.tell }))
has<FileError.WalkError, Disk | CountEntries.Counts>()(CountEntries.countEntries("."))
has<FileError.WalkError, Disk>()(Walk.foldTree(".", 0, (n) => Walk.Continue(n + 1)))
has<FileError.TextError, Disk | Skipped>()(
  Stream.runDrain(Find.findInFolder(".", "text", { onError: Skipped.tell }))
)
has<FileError.WalkError | "mine", Disk | First>()(
  Watch.watch([], () => Effect.andThen(First.tell(""), Effect.fail("mine" as const)))
)

// An app's own implementation of the first release's `Writer` still has that type.
declare const handWritten: Omit<Writer.Writer<First, string>, "runStream">
export const stillAWriter: Writer.Writer<First, string> = handWritten

has<FileError.TextError, Disk>()(Find.findInFile("file", /text/))
has<FileError.TextError, Disk>()(TextFile.read("file"))
has<FileError.TextError | "mine", Disk | Skipped>()(
  Stream.runDrain(TextFile.mapFiles(".", () => Effect.fail("mine" as const), { onError: Skipped.tell }))
)
has<FileError.WalkError, Disk>()(
  Stream.runDrain(Skipped.runStream(Walk.files(".", { onError: Skipped.tell })))
)
