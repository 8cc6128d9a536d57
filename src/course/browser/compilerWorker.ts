/** The worker that holds the language service. Its first message is the project's files, and the rest are questions. */
import { ask, makeCompiler } from "../compiler/compiler.ts"
import type { AskCompiler, Project } from "../compiler/types.ts"

interface Files extends Pick<Project, "entryPoints"> {
  readonly files: Readonly<Record<string, string>>
}

self.onmessage = ({ data }: MessageEvent<string>) => {
  const { entryPoints, files }: Files = JSON.parse(data)
  const answer = ask(makeCompiler({ entryPoints, needsDocs: true, read: (path) => files[path] }))
  self.onmessage = ({ data, ports: [reply] }: MessageEvent<Parameters<AskCompiler>>) =>
    answer(...data).then(
      (value) => reply?.postMessage({ value }),
      (error) => reply?.postMessage({ error: String(error) })
    )
}
