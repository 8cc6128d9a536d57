/**
 * The web worker that runs TypeScript's language service for the editor. `workers.ts` starts it.
 * The first message is a `SetUp`, as JSON. Each later one is a `Question`, with a port on which to reply.
 */
import { asAsyncCompiler, makeCompiler } from "../compiler/compiler.ts"
import type { Compiler, Project } from "../compiler/types.ts"

/** The first message. `files` maps the path of each file that the learner's code can import to its contents. */
interface SetUp extends Pick<Project, "entryPoints"> {
  readonly files: Readonly<Record<string, string>>
}

/** A call of one of the compiler's methods. */
interface Question {
  readonly method: keyof Compiler
  readonly args: Parameters<Compiler[keyof Compiler]>
}

self.onmessage = ({ data }: MessageEvent<string>) => {
  const { entryPoints, files }: SetUp = JSON.parse(data)
  const answer = asAsyncCompiler(makeCompiler({ entryPoints, needsDocs: true, read: (path) => files[path] }))
  // Replace this handler, now that the compiler exists.
  self.onmessage = ({ data, ports: [reply] }: MessageEvent<Question>) =>
    answer(data.method, ...data.args).then(
      (value) => reply?.postMessage({ value }),
      (error) => reply?.postMessage({ error: String(error) })
    )
}
