/** The worker that holds the language service. Its first message is the project's files, and the rest are questions. */
import { ask, makeCompiler } from "../compiler/compiler.ts"
import type { Compiler, Project } from "../compiler/types.ts"

interface Files extends Pick<Project, "entryPoints"> {
  readonly files: Readonly<Record<string, string>>
}

interface Question {
  readonly method: keyof Compiler
  readonly args: Parameters<Compiler[keyof Compiler]>
}

self.onmessage = ({ data }: MessageEvent<string>) => {
  const { entryPoints, files }: Files = JSON.parse(data)
  const answer = ask(makeCompiler({ entryPoints, needsDocs: true, read: (path) => files[path] }))
  self.onmessage = ({ data, ports: [reply] }: MessageEvent<Question>) =>
    answer(data.method, ...data.args).then(
      (value) => reply?.postMessage({ value }),
      (error) => reply?.postMessage({ error: String(error) })
    )
}
