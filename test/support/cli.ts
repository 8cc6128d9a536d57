import { Effect } from "effect"
import { spawn } from "node:child_process"

/** The Node and the bundle that run the command. */
export const command = () => [process.env["TREETELL_NODE"] ?? process.execPath, process.env["TREETELL_BIN"]]

/** Permissions do not stop root, so under root this prefix drops the capabilities that override them. */
export const unprivileged =
  process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : []

/** Starts a process that is killed with the scope. `until` waits for a text on either stream. */
export const launch = ([program, ...args], { input, ...options } = {}) =>
  Effect.acquireRelease(
    Effect.sync(() => {
      const child = spawn(program, args, { ...options, env: { ...process.env, ...options.env } })
      const out = []
      const err = []
      child.stdout.on("data", (data) => out.push(data))
      child.stderr.on("data", (data) => err.push(data))
      child.stdin.on("error", () => {})
      if (input !== null) child.stdin.end(input)
      const text = (pieces) => Buffer.concat(pieces).toString()
      const closed = new Promise((resolve) => child.on("close", (code, signal) => resolve(code ?? signal)))
      return {
        child,
        done: Effect.promise(() => closed.then((code) => ({ code, stdout: text(out), stderr: text(err) }))),
        bytes: () => Buffer.concat(out),
        until: (wanted) => eventually(() => (text(out) + text(err)).includes(wanted))
      }
    }),
    ({ child }) => Effect.sync(() => child.kill("SIGKILL"))
  )

/** Waits, on the real clock, until `condition` holds. */
export const eventually = (condition) =>
  Effect.promise(async (signal) => {
    while (!signal.aborted && !condition()) await new Promise((resolve) => setTimeout(resolve, 2))
  })

export const run = (argv, options?) => Effect.flatMap(launch(argv, options), ({ done }) => done)

/** Runs the real command line in `cwd`. */
export const treetell = (cwd, args, { prefix = [], ...options } = {}) =>
  run([...prefix, ...command(), ...args], { cwd, ...options })

/** Runs a bash script in `cwd`, where `treetell` is the real command line. */
export const shell = (cwd, script, options?) =>
  run(["bash", "-c", `T=("$@"); treetell() { "\${T[@]}" "$@"; }; ${script}`, "bash", ...command()], {
    cwd,
    ...options
  })

/** Starts the real command line on a pseudo-terminal. What is written to its `stdin` is typed. */
export const onTerminal = (cwd, args, env = {}) =>
  launch(["script", "-qec", `stty cols 100 rows 30; exec "${command().join('" "')}" ${args}`, "/dev/null"], {
    cwd,
    input: null,
    env: { TERM: "xterm", SHELL: "/bin/sh", ...env }
  })

/** An environment in which git reads none of the user's settings. */
export const gitEnv = {
  HOME: "/nonexistent",
  XDG_CONFIG_HOME: "/nonexistent",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.invalid",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.invalid"
}

/** Runs a set-up script, and fails the test if any part of it fails. */
export const setUp = (cwd, script) =>
  Effect.map(shell(cwd, `set -e; ${script}`, { env: gitEnv }), ({ code, stderr, stdout }) => {
    if (code !== 0) throw new Error(`${script}\n${stderr}`)
    return stdout
  })

/** The result of a process that succeeded with this output. */
export const ok = (stdout, stderr = "") => ({ code: 0, stdout, stderr })
