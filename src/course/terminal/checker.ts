/** Checks an answer to an exercise under Node. The compiler runs in this thread, and the answer in a worker thread. */
import { check, type Expectation, type Verdict } from "../checker/check.ts"
import { asAsyncCompiler, makeCompiler } from "../compiler/compiler.ts"
import { repository } from "../compiler/repository.ts"
import { startSandbox } from "./sandbox.ts"

// `check` expects the compiler's asynchronous interface.
const compiler = asAsyncCompiler(makeCompiler(repository))

export const checkInNode = (answer: string, expectation: Expectation): Promise<Verdict> =>
  check(compiler, startSandbox, answer, expectation)
