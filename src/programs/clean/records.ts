/** Reads the lists that build tools and installers keep of the files that they wrote. */
import * as Effect from "effect/Effect"
import { FileSystem } from "effect/FileSystem"
import * as Glob from "effect/Glob"
import * as Predicate from "effect/Predicate"
import * as Stream from "effect/Stream"
import * as Paths from "../../disk/paths.ts"
import * as Walk from "../../walk/Walk.ts"
import { matches } from "./globs.ts"

/**
 * Whether the tool's records list `path`, which is relative to the build folder. The path of a folder ends in `/`.
 * A listed folder is treated as a package or a cache, so everything in it may be deleted.
 */
export type IsRecorded = (path: string) => Effect.Effect<boolean, never, FileSystem>

/**
 * Reads one tool's records, given the real paths of a build folder and its project. An unreadable record lists
 * nothing.
 */
export type Reader = (folder: string, project: string) => Effect.Effect<IsRecorded, never, FileSystem>

/**
 * The text used for a list that cannot be read. It names no file. It is not empty, because empty text means that
 * the list is missing.
 */
const UNREADABLE = "unreadable"

/** The size of the regular file at `path` in `folder`, or `undefined` if there is none. */
const fileSize = (folder: string, path: string) =>
  FileSystem.use((fs) => fs.stat(Paths.join(folder, path))).pipe(
    Effect.map(({ size, type }) => (type === "File" ? Number(size) : undefined)),
    Effect.orElseSucceed(() => undefined)
  )

const isFile = (folder: string, path: string) => Effect.map(fileSize(folder, path), Predicate.isNumber)

/** The text of the files at `paths` in `folder`. It reads only regular files, since a named pipe may never end. */
export const textOf = (folder: string, ...paths: Array<string>): Effect.Effect<string, never, FileSystem> =>
  Effect.filter(paths, (path) => isFile(folder, path)).pipe(
    Effect.flatMap(
      Effect.forEach((path) => FileSystem.use((fs) => fs.readFileString(Paths.join(folder, path))))
    ),
    Effect.match({ onSuccess: (texts) => texts.join("\n"), onFailure: () => UNREADABLE })
  )

/** The paths below `folder`, relative to it. */
const pathsIn = (folder: string, options?: Walk.Options) =>
  Walk.entries(folder, { ...options, onError: () => Effect.void }).pipe(
    Stream.map(({ path }) => Paths.relativeTo(folder)(path)),
    Stream.runCollect,
    Effect.orElseSucceed((): Array<string> => [])
  )

const captures = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, it = ""]) => it)

const oneOf = (paths: ReadonlyArray<string>): IsRecorded => {
  const known = new Set(paths.map((path) => path.normalize()))
  return (path) => Effect.succeed(known.has(path.normalize()))
}

/** The lists that npm, pnpm and Yarn keep inside `node_modules`. */
export const NODE_LISTS: Array<string> = [".package-lock.json", ".modules.yaml", ".yarn-integrity"]

const LOCK_FILES = ["package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"]

/** The packages that an installer's list puts directly in the folder `modules`, such as `apps/web/node_modules`. */
const packagesIn = (list: string, modules: string) => [
  // npm since version 7, and pnpm's hoisted layout, list paths.
  ...captures(list, /[\s"']([^\s"']*node_modules\/[^\s"']+)/g).flatMap(
    (it) => Paths.relativeIfInside(modules, it) ?? []
  ),
  // Bun, Yarn and older versions of npm list only names.
  ...captures(list, /"([^"]+)": (?:\{\s*"version"|\[")/g),
  ...captures(list, /(?:^|, |^ {4}(?="[^"]+": "))"?(@?[^\s"@]+)@/gm)
]

/** Reads the nearest lists of installed packages. A workspace keeps them in a folder above the project. */
const nearestLists = Effect.fnUntraced(function* (folder: string, project: string) {
  for (const top of Paths.ancestors(project)) {
    const locks = yield* textOf(top, ...LOCK_FILES)
    const lists = `${locks}\n${yield* textOf(Paths.join(top, "node_modules"), ...NODE_LISTS)}`
    const modules = Paths.relativeIfInside(top, folder) ?? ""
    if (/\w/.test(lists)) return { packages: new Set(packagesIn(lists, modules)), hasLock: /\w/.test(locks) }
  }
  return undefined
})

/** A package is installed if it has a `package.json` and the lists name it, or if there are no lists at all. */
export const node: Reader = (folder, project) =>
  Effect.map(Effect.cached(nearestLists(folder, project)), (lists) =>
    Effect.fnUntraced(function* (path) {
      // The lists in the folder may be deleted only if a lock file has the same information for the next run.
      if (NODE_LISTS.includes(path)) return (yield* lists)?.hasLock ?? false
      const [, name] = /^((?:@[^/]+\/)?[^@./][^/]*)\/$/.exec(path) ?? []
      if (name === undefined || !(yield* isFile(folder, `${name}/package.json`))) return false
      return (yield* lists)?.packages.has(name) ?? true
    })
  )

export const composer: Reader = (folder) =>
  Effect.map(textOf(folder, "composer/installed.json"), (json) => {
    const list = json.replaceAll("\\/", "/")
    const programs = captures(captures(list, /"bin": ?\[([^\]]*)/g).join(), /"([^"]+)"/g).map(Paths.baseName)
    return oneOf([
      ...captures(list, /"name": ?"([^"/]+\/[^"]+)"/g).map((name) => `${name}/`),
      ...programs.flatMap((name) => [`bin/${name}`, `bin/${name}.bat`])
    ])
  })

/** Accepts the pods in `Manifest.lock`, except those with a `:path`, which are local source and not downloads. */
export const cocoapods: Reader = (folder) =>
  Effect.map(textOf(folder, "Manifest.lock"), (list) => {
    const local = captures(list, /^ {2}"?([^\s":]+)"?:\s+:path:/gm)
    const pods = captures(list, /^ {2}- "?([^\s"/:]+)/gm).filter((name) => !local.includes(name))
    return oneOf(pods.map((name) => `${name}/`))
  })

/** Accepts each folder that has a `.hex` file, which Hex writes in every package that it unpacks. */
export const hex: Reader = (folder) =>
  Effect.succeed((path) => (/^[^/]+\/$/.test(path) ? isFile(folder, `${path}.hex`) : Effect.succeed(false)))

/** What CMake writes beside a `CMakeFiles` folder. */
const CMAKE_GENERATED = `CMakeCache.txt cmake_install.cmake install_manifest.txt compile_commands.json build.ninja
  .ninja_deps CTestTestfile.cmake DartConfiguration.tcl CPackConfig.cmake CPackSourceConfig.cmake`

/** The outputs of `configure_file`, which a Ninja build lists nowhere. `toTop` leads to the top of the build. */
const configuredBy = (cmakeLists: string, toTop: string) =>
  captures(cmakeLists.replace(/#.*/g, ""), /\bconfigure_file\s*\(\s*\S+\s+"?([^\s")]+)/gi).map((path) =>
    path.replace("${CMAKE_CURRENT_BINARY_DIR}/", "").replace(/^\$\{(CMAKE|PROJECT)_BINARY_DIR\}\//, toTop)
  )

/** Accepts what CMake's configure step wrote, what `make clean` would remove, and what Ninja has built. */
export const cmake: Reader = Effect.fnUntraced(function* (folder, project) {
  // Skip the subfolders of `.git` and of a target's `.dir` folder of object files, since they hold no lists.
  const prune = (entry: Walk.Entry) =>
    Walk.isDirectory(entry) && /\.(git|dir)$/.test(Paths.parentOf(entry.path))
  const all = yield* pathsIn(folder, { prune })
  const tops = all.flatMap((path) => /^(.*\/|)CMakeCache\.txt$/.exec(path)?.[1] ?? [])
  const quoted = (text: string) => captures(text, /^ {2}"([^"]+)"/gm)
  /** The paths that the entry `name` in `directory` lists, relative to that directory. */
  const listedBy = Effect.fnUntraced(function* (directory: string, name: string) {
    const text = textOf(folder, directory + name)
    if (name === ".ninja_log") return captures(yield* text, /^(?:\d+\t){3}([^\t]+)/gm)
    if (name.endsWith("/cmake_clean.cmake")) return quoted(yield* text)
    if (name === "CMakeFiles/Makefile.cmake")
      return quoted(/_PRODUCTS[^]*?^ *\)/m.exec(yield* text)?.[0] ?? "")
    if (name === "CMakeFiles/CMakeDirectoryInformation.cmake") return ["Makefile"]
    if (name !== "CMakeFiles") return []
    // A preset builds in a subfolder, so the matching source directory is this directory's path relative to the
    // nearest folder with a `CMakeCache.txt`.
    const source = directory.slice(
      Math.max(0, ...tops.filter((it) => directory.startsWith(it)).map((it) => it.length))
    )
    const cmakeLists = yield* textOf(project, `${source}CMakeLists.txt`)
    return [...CMAKE_GENERATED.split(/\s+/), ...configuredBy(cmakeLists, source.replace(/[^/]+/g, ".."))]
  })
  const paths: Array<string> = []
  for (const path of all) {
    const [, directory = "", name] = /^(.*?\/|)(\.ninja_log|CMakeFiles(\/.*\.cmake)?)$/.exec(path) ?? []
    for (const listed of name === undefined ? [] : yield* listedBy(directory, name)) {
      const { base, names } = Paths.collapseDots(folder, Paths.namesOf(directory + listed))
      if (base === folder && Paths.isRelative(listed)) paths.push(names.join("/"))
    }
  }
  const externalProjects = captures(all.join("\n"), /^((?:.*\/)?([^/\n]+)-prefix\/)src\/\2-stamp$/gm)
  if (!all.some((path) => path.endsWith("/.git"))) return oneOf([...paths, ...externalProjects])
  // A git clone is kept, and so are its stamp files. Without the stamps, the next build would delete the clone,
  // with any
  // work in it, and clone again.
  const scripts = externalProjects.map((prefix) => `${prefix}tmp/`)
  return oneOf([...paths.filter((path) => !path.endsWith("-gitinfo.txt")), ...scripts])
})

const CARGO_CACHES = [".fingerprint/", "build/", "deps/", "incremental/"]
const CARGO_ENDINGS = ["", ".d", ".exe", ".pdb", ".dSYM/", ".rlib", ".a", ".so", ".dylib", ".dll", ".wasm"]

/**
 * Accepts Cargo's caches, programs and libraries. A profile's folder is recognised by Cargo's lock file in it, and
 * a program or library by its fingerprint or its `.d` file.
 */
export const cargo: Reader = Effect.fnUntraced(function* (folder) {
  const prune = ({ name }: Walk.Entry) => /^(build|deps|incremental|doc)$/.test(name)
  const paths: Array<string> = []
  for (const path of yield* pathsIn(folder, { maxDepth: 5, prune })) {
    const [, profile] = /^(.*\/)\.cargo-(\w+-)?lock$/.exec(path) ?? []
    if (profile) paths.push(path, ...CARGO_CACHES.map((name) => profile + name))
    const program = path.replace(/\.fingerprint\/[^/]+\/bin-([^./]+)$/, "$1")
    if (program !== path) paths.push(...CARGO_ENDINGS.map((ending) => program + ending))
    if (!path.endsWith(".d")) continue
    // Cargo's `.d` file begins with the absolute path of the output that it lies beside.
    const [stem, [output = ""]] = [path.slice(0, -2), (yield* textOf(folder, path)).split(": ")]
    if (Paths.withSlashes(output).includes(`/${stem}`)) paths.push(...CARGO_ENDINGS.map((it) => stem + it))
  }
  return oneOf(paths)
})

/**
 * Accepts the files that match `globs`, and copies of the project's resources. `copy` captures a resource's path.
 */
const jvmOutputs =
  (project: string, globs: ReadonlyArray<string>, copy: RegExp): IsRecorded =>
  (path) => {
    const [, test, resource] = copy.exec(path) ?? []
    return resource
      ? isFile(project, `src/${test ? "test" : "main"}/resources/${resource}`)
      : Effect.succeed(globs.some((glob) => matches(glob, path)))
  }

const CLASSIFIER = "{,-sources,-javadoc,-tests,-plain,-all,-shaded,-jar-with-dependencies}"

/** Accepts copied resources, and the archives with the name and version that Maven's archiver recorded. */
export const maven: Reader = Effect.fnUntraced(function* (folder, project) {
  const properties = yield* textOf(folder, "maven-archiver/pom.properties")
  const [id, version] = [/^artifactId=(.*)/m, /^version=(.*)/m].map((key) => key.exec(properties)?.[1])
  const finalNames = captures(yield* textOf(project, "pom.xml"), /<finalName>([^<]+)/g)
  const names = id
    ? [`${id}-${version}`, ...finalNames.map((it) => it.replace("${project.artifactId}", id))]
    : []
  const endings = [`${CLASSIFIER}.{jar,war}{,.original}`, "/WEB-INF/lib/*.jar"]
  const archives = names.flatMap((name) => endings.map((it) => `{,original-}${Glob.escape(name)}${it}`))
  return jvmOutputs(project, archives, /^(test-)?classes\/(.+)$/)
})

/**
 * Gradle names its archives and start scripts after the project. The name is in the settings, or else is the folder
 * name.
 */
export const gradle: Reader = Effect.fnUntraced(function* (_, project) {
  const settings = yield* textOf(project, "settings.gradle", "settings.gradle.kts")
  const [projectName = Paths.baseName(project)] = captures(settings, /rootProject\.name\s*=\s*["']([^"']+)/g)
  const name = Glob.escape(projectName)
  const archive = `${name}{,-[0-9],-[0-9]*.*[0-9]}{,-SNAPSHOT}${CLASSIFIER}`
  const globs = [`{libs,distributions}/${archive}.{jar,war,zip,tar}`, `install/${name}/lib/*.jar`]
  const scripts = `{scripts,install/${name}/bin}/${name}{,.bat}`
  return jvmOutputs(project, [...globs, scripts], /^resources\/(?:main|(test))\/(.+)$/)
})

/**
 * MSBuild keeps lists of absolute paths in `obj`. The project may have moved since the build. Each list also names
 * files in the list's own folder, and those paths reveal the project's old location.
 */
export const msbuild: Reader = Effect.fnUntraced(function* (_, project) {
  const paths: Array<string> = []
  for (const list of yield* pathsIn(Paths.join(project, "obj"))) {
    if (!list.endsWith(".FileListAbsolute.txt")) continue
    const lines = (yield* textOf(project, `obj/${list}`)).replaceAll("\\", "/").split(/\r?\n/)
    const ownFolder = `/obj/${list.replace(/[^/]+$/, "")}`
    const oldLocations = lines.flatMap((it) =>
      it.includes(ownFolder) ? [it.slice(0, it.lastIndexOf(ownFolder))] : []
    )
    for (const location of new Set([Paths.withSlashes(project), ...oldLocations]))
      paths.push(...lines.flatMap((line) => Paths.relativeIfInside(`${location}/bin`, line) ?? []))
  }
  return oneOf(paths)
})

/**
 * Accepts the build products in each target's receipt (its `.target` file). Libraries that the target only depends
 * on are not among the build products, so they are kept.
 */
export const unreal: Reader = Effect.fnUntraced(function* (folder) {
  const names = (yield* pathsIn(folder, { maxDepth: 2 })).filter((path) => path.endsWith(".target"))
  const products = captures(yield* textOf(folder, ...names), /"BuildProducts":\s*\[([^\]]*)/g)
  return oneOf(captures(products.join(), /"\$\(ProjectDir\)\/Binaries\/([^"]+)"/g))
})

/** A notebook with no cells is smaller than this. */
const BLANK_NOTEBOOK_BYTES = 100

/**
 * A checkpoint may be deleted if its original exists. The exception is an original that is empty, as after a save
 * to a full disk: its checkpoint is kept unless that is blank too.
 */
export const jupyter: Reader = (folder, project) =>
  Effect.succeed(
    Effect.fnUntraced(function* (path) {
      const original = path.replace(/-checkpoint(?=(\.[^./]*)?$)/, "")
      const size = original === path ? undefined : yield* fileSize(project, original)
      return size === 0 ? ((yield* fileSize(folder, path)) ?? 0) <= BLANK_NOTEBOOK_BYTES : size !== undefined
    })
  )
