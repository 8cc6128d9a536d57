/**
 * Finds the files that CMake, Make and Ninja wrote in a build folder, from their records: the files in which those
 * tools list what they wrote. `clean` may delete the paths that this reader accepts. Start reading at `cmake`, at the
 * end.
 */
import * as Effect from "effect/Effect"
import * as Paths from "../../disk/paths.ts"
import * as Walk from "../../walk/Walk.ts"
import { acceptOnly, captures, pathsIn, type RecordReader, textOf } from "./records.ts"

/** What CMake writes beside a `CMakeFiles` folder. */
const CMAKE_GENERATED = `CMakeCache.txt cmake_install.cmake install_manifest.txt compile_commands.json build.ninja
  .ninja_deps CTestTestfile.cmake DartConfiguration.tcl CPackConfig.cmake CPackSourceConfig.cmake`

/**
 * Returns the files that the `configure_file` calls in a `CMakeLists.txt` write, because Ninja does not record them.
 * For example, `configure_file(config.in config.h)` writes `config.h`.
 *
 * The paths are relative to the build directory that corresponds to this `CMakeLists.txt`. `toTop` is the path from
 * that directory up to the top of the build, such as `../../`.
 */
const configureFileOutputs = (cmakeLists: string, toTop: string) =>
  captures(cmakeLists.replace(/#.*/g, ""), /\bconfigure_file\s*\(\s*\S+\s+"?([^\s")]+)/gi).map((path) =>
    path.replace("${CMAKE_CURRENT_BINARY_DIR}/", "").replace(/^\$\{(CMAKE|PROJECT)_BINARY_DIR\}\//, toTop)
  )

/** The paths in a list that CMake generated, which has one on each line: `  "bin/app"`. */
const quotedPaths = (text: string) => captures(text, /^ {2}"([^"]+)"/gm)

/**
 * If `name` is a record of CMake or Ninja, returns the paths that it lists. `directory` is a subfolder of the build
 * folder `folder`, such as `lib/`, or is `""` for the top. Both `name` and the results are relative to `directory`.
 */
const listedByCmakeFile = Effect.fnUntraced(function* (folder: string, directory: string, name: string) {
  const readText = textOf(folder, directory + name)
  // A row of Ninja's log has a start, an end, a file time, the output and a hash, with tabs between them.
  if (name === ".ninja_log") return captures(yield* readText, /^(?:\d+\t){3}([^\t]+)/gm)
  if (name.endsWith("/cmake_clean.cmake")) return quotedPaths(yield* readText)
  // Only the list from `set(CMAKE_MAKEFILE_PRODUCTS` to its `)` counts. The same file also lists inputs.
  if (name === "CMakeFiles/Makefile.cmake")
    return quotedPaths(/_PRODUCTS[^]*?^ *\)/m.exec(yield* readText)?.[0] ?? "")
  // This file need not be read. That it exists shows that CMake generated the Makefile.
  return name === "CMakeFiles/CMakeDirectoryInformation.cmake" ? ["Makefile"] : []
})

/**
 * The paths that CMake writes in `directory` when it sets up a build (its configure step), relative to `directory`.
 *
 * One build folder can hold several builds. `buildTops` lists the top folder of each, which has a `CMakeCache.txt`. A
 * build mirrors the project's folders: if `debug/` is in `buildTops`, then `debug/lib/` is built from `lib/`.
 */
const configureStepOutputs = (project: string, directory: string, buildTops: ReadonlyArray<string>) => {
  // Remove the longest matching build top from `directory`. What is left is the project's source folder.
  const topLengths = buildTops.filter((top) => directory.startsWith(top)).map((top) => top.length)
  const source = directory.slice(Math.max(0, ...topLengths))
  // `a/b/` becomes `../../`.
  const toTop = source.replace(/[^/]+/g, "..")
  return Effect.map(textOf(project, `${source}CMakeLists.txt`), (cmakeLists) => [
    ...CMAKE_GENERATED.split(/\s+/),
    ...configureFileOutputs(cmakeLists, toTop)
  ])
}

/**
 * Matches the paths of the records, such as `lib/CMakeFiles`, `lib/CMakeFiles/a.dir/cmake_clean.cmake`
 * and `lib/.ninja_log`. In each, `directory` is `lib/`, and `name` is the rest.
 */
const RECORD_PATH = /^(?<directory>.*?\/|)(?<name>\.ninja_log|CMakeFiles(\/.*\.cmake)?)$/

/**
 * For `zlib-prefix/src/zlib-stamp`, returns `zlib-prefix/`: the folder of a dependency that `ExternalProject` builds.
 */
const externalProjectOf = (path: string) =>
  /^(?<folder>(.*\/)?(?<name>[^/\n]+)-prefix\/)src\/\k<name>-stamp$/.exec(path)?.groups?.folder

/** Accepts what CMake's configure step wrote, what `make clean` would remove, and what Ninja has built. */
export const cmake: RecordReader = Effect.fnUntraced(function* (folder, project) {
  // Skip the subfolders of `.git`, and of object-file folders such as `app.dir`, since they hold no records.
  const prune = (entry: Walk.Entry) =>
    Walk.isDirectory(entry) && /\.(git|dir)$/.test(Paths.parentOf(entry.path))
  const allPaths = yield* pathsIn(folder, { prune })
  // `debug/` for `debug/CMakeCache.txt`, and the empty string for `CMakeCache.txt`.
  const buildTops = allPaths.flatMap((path) => /^(.*\/|)CMakeCache\.txt$/.exec(path)?.[1] ?? [])
  const accepted: Array<string> = []
  for (const path of allPaths) {
    const { directory = "", name } = RECORD_PATH.exec(path)?.groups ?? {}
    if (name === undefined) continue
    const listedPaths =
      name === "CMakeFiles"
        ? yield* configureStepOutputs(project, directory, buildTops)
        : yield* listedByCmakeFile(folder, directory, name)
    // A listed path counts only if it is relative, and stays inside the build folder.
    for (const listed of listedPaths.filter(Paths.isRelative)) {
      const { base, names } = Paths.collapseDots(folder, Paths.namesOf(directory + listed))
      const leavesFolder = base !== folder
      if (!leavesFolder) accepted.push(names.join("/"))
    }
  }
  // An accepted path that ends in `/` covers everything in that folder.
  const externalProjects = allPaths.flatMap((path) => externalProjectOf(path) ?? [])
  if (!allPaths.some((path) => path.endsWith("/.git"))) return acceptOnly([...accepted, ...externalProjects])
  // The build folder contains a git clone, which may hold someone's work. So accept only the generated scripts in each
  // external project's `tmp/`, and not its whole folder. And do not accept a file such as `zlib-gitinfo.txt`. If
  // `clean` deleted it, CMake would write it again, and the next build would then replace the clone.
  const scripts = externalProjects.map((prefix) => `${prefix}tmp/`)
  return acceptOnly([...accepted.filter((path) => !path.endsWith("-gitinfo.txt")), ...scripts])
})
