import { globSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { defineConfig } from "vitest/config"

const root = join(import.meta.dirname, "..")
const files = globSync("test/**/*.test.ts", { cwd: root })

/** These load modules as if on Windows, so no other file may share their modules. */
const isolated = files.filter((file) =>
  /support\/systems|"platform"/.test(readFileSync(join(root, file), "utf8"))
)

const project = (name, test) => ({
  // Lessons import the library by its name, as a reader would.
  resolve: { alias: [{ find: /^treetell$/, replacement: join(root, "src/index.ts") }] },
  // The time limits only guard against hangs. No test measures time.
  test: { name, root, testTimeout: 120_000, hookTimeout: 120_000, ...test }
})

export default defineConfig({
  test: {
    globalSetup: ["test/support/globalSetup.ts"],
    maxWorkers: "100%",
    projects: [
      // Loading Effect once for each worker, and not for each file, saves much of the time.
      project("shared", { include: files, exclude: isolated, isolate: false }),
      project("isolated", { include: isolated })
    ]
  }
})
