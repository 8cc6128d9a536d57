/**
 * Reads records: the lists that build tools and installers keep of the files that they wrote. There is one
 * `RecordReader` for each tool (CMake's is in `cmakeRecords.ts`), and `rules.ts` says which build folder it is for. A
 * reader accepts a path if the records show that the tool wrote it, and an accepted path may be deleted.
 *
 * The records are not parsed, but searched with regular expressions. The comment above an expression shows an example
 * of the text that it matches.
 */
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
export type RecordReader = (folder: string, project: string) => Effect.Effect<IsRecorded, never, FileSystem>

/**
 * The text that is used in place of a record that cannot be read. It lists no files. It must contain a letter, because
 * the `node` reader treats blank text as "no records", and then accepts every package.
 */
const UNREADABLE = "unreadable"

/** The size of the regular file at `path` in `folder`, or `undefined` if there is none. */
const fileSize = (folder: string, path: string) =>
  FileSystem.use((fs) => fs.stat(Paths.join(folder, path))).pipe(
    Effect.map(({ size, type }) => (type === "File" ? Number(size) : undefined)),
    Effect.orElseSucceed(() => undefined)
  )

const isFile = (folder: string, path: string) => Effect.map(fileSize(folder, path), Predicate.isNumber)

/**
 * The joined text of the files at `paths` in `folder`. A missing file adds nothing. Only regular files are read, since
 * a named pipe may never end.
 */
export const textOf = (folder: string, ...paths: Array<string>): Effect.Effect<string, never, FileSystem> =>
  Effect.filter(paths, (path) => isFile(folder, path)).pipe(
    Effect.flatMap(
      Effect.forEach((path) => FileSystem.use((fs) => fs.readFileString(Paths.join(folder, path))))
    ),
    Effect.match({ onSuccess: (texts) => texts.join("\n"), onFailure: () => UNREADABLE })
  )

/** The paths below `folder`, relative to it. Anything that cannot be read is left out. */
export const pathsIn = (
  folder: string,
  options?: Walk.Options
): Effect.Effect<Array<string>, never, FileSystem> =>
  Walk.entries(folder, { ...options, onError: () => Effect.void }).pipe(
    Stream.map(({ path }) => Paths.relativeTo(folder)(path)),
    Stream.runCollect,
    Effect.orElseSucceed((): Array<string> => [])
  )

/** The first group of each match of `pattern`. */
export const captures = (text: string, pattern: RegExp): Array<string> =>
  Array.from(text.matchAll(pattern), ([, it = ""]) => it)

/** Accepts exactly `paths`, in any Unicode normal form. */
export const acceptOnly = (paths: ReadonlyArray<string>): IsRecorded => {
  const known = new Set(paths.map((path) => path.normalize()))
  return (path) => Effect.succeed(known.has(path.normalize()))
}

/** The names of the files in `node_modules` in which npm, pnpm and Yarn list the installed packages. */
export const NODE_LISTS: Array<string> = [".package-lock.json", ".modules.yaml", ".yarn-integrity"]

const LOCK_FILES = ["package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"]

/**
 * Returns the names of the packages that are recorded for the folder `modules`, such as `apps/web/node_modules`. `text`
 * is the joined contents of the lock files and of the files named in `NODE_LISTS`.
 */
const packagesIn = (text: string, modules: string) => [
  // npm since version 7, and pnpm's hoisted layout, list paths: `"apps/web/node_modules/react": {`.
  ...captures(text, /[\s"']([^\s"']*node_modules\/[^\s"']+)/g).flatMap(
    (path) => Paths.relativeIfInside(modules, path) ?? []
  ),
  // The others list only names. Older versions of npm write `"react": { "version"`, and Bun writes `"react": ["`.
  ...captures(text, /"([^"]+)": (?:\{\s*"version"|\[")/g),
  // Yarn's lock file has `react@^18.0.0, react@^18.2.0:`.
  ...captures(text, /(?:^|, )"?(@?[^\s"@]+)@/gm),
  // `.yarn-integrity` has `    "react@^18.0.0": "https://…"`.
  ...captures(text, /^ {4}"(@?[^\s"@]+)@[^"]*": "/gm)
]

/**
 * Reads which packages are installed, from the lock files and `NODE_LISTS`. If `project` has none of those files, as in
 * a monorepo, this uses the nearest parent folder that has one. Returns `undefined` if there is no such folder.
 */
const readInstalled = Effect.fnUntraced(function* (folder: string, project: string) {
  for (const top of Paths.ancestors(project)) {
    const locks = yield* textOf(top, ...LOCK_FILES)
    const text = `${locks}\n${yield* textOf(Paths.join(top, "node_modules"), ...NODE_LISTS)}`
    const modules = Paths.relativeIfInside(top, folder) ?? ""
    if (/\w/.test(text)) return { packages: new Set(packagesIn(text, modules)), hasLock: /\w/.test(locks) }
  }
  return undefined
})

/**
 * Accepts a package that has a `package.json`, if a lock file or one of `NODE_LISTS` names it. If none of those files
 * exists, the `package.json` is enough. Also accepts the files in `NODE_LISTS` themselves, if the project has a lock
 * file.
 */
export const node: RecordReader = (folder, project) =>
  // `installed` reads the lock files when it is first needed, and only once.
  Effect.map(Effect.cached(readInstalled(folder, project)), (installed) =>
    Effect.fnUntraced(function* (path) {
      // With no lock file, the `NODE_LISTS` are the only record of what was installed, so do not accept them.
      if (NODE_LISTS.includes(path)) return (yield* installed)?.hasLock ?? false
      // A package's folder: `react/` or `@types/node/`, but not `.bin/` or `react/lib/`.
      const [, name] = /^((?:@[^/]+\/)?[^@./][^/]*)\/$/.exec(path) ?? []
      if (name === undefined || !(yield* isFile(folder, `${name}/package.json`))) return false
      return (yield* installed)?.packages.has(name) ?? true
    })
  )

/** Accepts the packages in `installed.json`, and their programs in `bin`. */
export const composer: RecordReader = Effect.fnUntraced(function* (folder) {
  // PHP may write a slash in JSON as `\/`.
  const list = (yield* textOf(folder, "composer/installed.json")).replaceAll("\\/", "/")
  // `"name": "psr/log"`
  const packages = captures(list, /"name": ?"([^"/]+\/[^"]+)"/g).map((name) => `${name}/`)
  // `"bin": ["bin/phpunit"]`
  const binArrays = captures(list, /"bin": ?\[([^\]]*)/g).join()
  const programs = captures(binArrays, /"([^"]+)"/g).map(Paths.baseName)
  return acceptOnly([...packages, ...programs.flatMap((name) => [`bin/${name}`, `bin/${name}.bat`])])
})

/** Accepts the pods in `Manifest.lock`, except those with a `:path`, which are local source and not downloads. */
export const cocoapods: RecordReader = (folder) =>
  Effect.map(textOf(folder, "Manifest.lock"), (list) => {
    // `  MyPod:`, and on the next line `    :path: ../MyPod`
    const local = captures(list, /^ {2}"?([^\s":]+)"?:\s+:path:/gm)
    // `  - Alamofire (5.6)` or `  - "Firebase/Core (10.0)"`
    const pods = captures(list, /^ {2}- "?([^\s"/:]+)/gm).filter((name) => !local.includes(name))
    return acceptOnly(pods.map((name) => `${name}/`))
  })

/**
 * Accepts a folder such as `jason/` if `jason/.hex` exists. Hex, Elixir's installer, puts that file in each package.
 */
export const hex: RecordReader = (folder) =>
  Effect.succeed((path) => (/^[^/]+\/$/.test(path) ? isFile(folder, `${path}.hex`) : Effect.succeed(false)))

const CARGO_CACHES = [".fingerprint/", "build/", "deps/", "incremental/"]
const CARGO_EXTENSIONS = ["", ".d", ".exe", ".pdb", ".dSYM/", ".rlib", ".a", ".so", ".dylib", ".dll", ".wasm"]

/**
 * Accepts Cargo's caches, programs and libraries. Each is recognised by another file that Cargo writes:
 *
 * - The caches of a build profile, such as `debug/deps/`, have a file such as `debug/.cargo-lock` beside them.
 * - A program has an entry in the `.fingerprint` folder, or a `.d` file (a list of its sources) beside it.
 * - A library has a `.d` file beside it.
 */
export const cargo: RecordReader = Effect.fnUntraced(function* (folder) {
  const prune = ({ name }: Walk.Entry) => /^(build|deps|incremental|doc)$/.test(name)
  const paths: Array<string> = []
  for (const path of yield* pathsIn(folder, { maxDepth: 5, prune })) {
    // `debug/` for `debug/.cargo-lock` or `debug/.cargo-build-lock`.
    const [, profile] = /^(.*\/)\.cargo-(\w+-)?lock$/.exec(path) ?? []
    if (profile) paths.push(path, ...CARGO_CACHES.map((name) => profile + name))
    // `debug/app` for `debug/.fingerprint/app-1f2e/bin-app`.
    const program = path.replace(/\.fingerprint\/[^/]+\/bin-([^./]+)$/, "$1")
    if (program !== path) paths.push(...CARGO_EXTENSIONS.map((ending) => program + ending))
    if (!path.endsWith(".d")) continue
    // Cargo's `.d` file begins with the absolute path of the output that it lies beside. For example,
    // `debug/libapp.d` begins with `/code/app/target/debug/libapp.rlib: `.
    const stem = path.slice(0, -".d".length)
    const [output = ""] = (yield* textOf(folder, path)).split(": ")
    if (Paths.withSlashes(output).includes(`/${stem}`)) paths.push(...CARGO_EXTENSIONS.map((it) => stem + it))
  }
  return acceptOnly(paths)
})

/**
 * Accepts the files that match `globs`, and copies of the project's resources. `resourceCopy` matches the path of such
 * a copy. Its group `resource` is the resource's path, and its group `test` matches only for a test resource.
 */
const jvmOutputs =
  (project: string, globs: ReadonlyArray<string>, resourceCopy: RegExp): IsRecorded =>
  (path) => {
    const { resource, test } = resourceCopy.exec(path)?.groups ?? {}
    return resource
      ? isFile(project, `src/${test ? "test" : "main"}/resources/${resource}`)
      : Effect.succeed(globs.some((glob) => matches(glob, path)))
  }

/** A glob for what may follow the version in an archive's name, as in `app-1.0-sources.jar`. */
const CLASSIFIER = "{,-sources,-javadoc,-tests,-plain,-all,-shaded,-jar-with-dependencies}"

/** Accepts copied resources, and the archives with the name and version that Maven's archiver recorded. */
export const maven: RecordReader = Effect.fnUntraced(function* (folder, project) {
  const properties = yield* textOf(folder, "maven-archiver/pom.properties")
  const [id, version] = [/^artifactId=(.*)/m, /^version=(.*)/m].map((key) => key.exec(properties)?.[1])
  // `<finalName>shop</finalName>` replaces the usual name, such as `app-1.0`.
  const finalNames = captures(yield* textOf(project, "pom.xml"), /<finalName>([^<]+)/g)
  const names = id
    ? [`${id}-${version}`, ...finalNames.map((name) => name.replace("${project.artifactId}", id))]
    : []
  // `app-1.0.jar`, `original-app-1.0.jar`, `app-1.0.war.original` and `app-1.0/WEB-INF/lib/x.jar`
  const endings = [`${CLASSIFIER}.{jar,war}{,.original}`, "/WEB-INF/lib/*.jar"]
  const archives = names.flatMap((name) => endings.map((end) => `{,original-}${Glob.escape(name)}${end}`))
  // `classes/logo.png` is a copy of `src/main/resources/logo.png`. Test resources are copied to `test-classes`.
  return jvmOutputs(project, archives, /^(?<test>test-)?classes\/(?<resource>.+)$/)
})

/**
 * Accepts copied resources. Also accepts the archives and start scripts that are named after the project. The name is
 * in the settings, as `rootProject.name = "app"`, or else is the name of the project's folder.
 */
export const gradle: RecordReader = Effect.fnUntraced(function* (_, project) {
  const settings = yield* textOf(project, "settings.gradle", "settings.gradle.kts")
  const [projectName = Paths.baseName(project)] = captures(settings, /rootProject\.name\s*=\s*["']([^"']+)/g)
  const name = Glob.escape(projectName)
  // `app`, `app-1` or `app-1.2.0-SNAPSHOT-sources`
  const archive = `${name}{,-[0-9],-[0-9]*.*[0-9]}{,-SNAPSHOT}${CLASSIFIER}`
  const globs = [`{libs,distributions}/${archive}.{jar,war,zip,tar}`, `install/${name}/lib/*.jar`]
  const scripts = `{scripts,install/${name}/bin}/${name}{,.bat}`
  // `resources/main/logo.png` is a copy of `src/main/resources/logo.png`, and likewise for `test`.
  return jvmOutputs(project, [...globs, scripts], /^resources\/(?:main|(?<test>test))\/(?<resource>.+)$/)
})

/**
 * Accepts the files in `bin` that MSBuild has listed in `obj`.
 *
 * The lists have absolute paths, and the project may have moved since the build. Each list also names files in its own
 * folder, and those paths show where the project was. For example, if a list in `obj/Debug` names
 * `C:/old/obj/Debug/App.dll`, the project was at `C:/old`. So `C:/old/bin/Debug/App.dll` means `bin/Debug/App.dll`.
 */
export const msbuild: RecordReader = Effect.fnUntraced(function* (_, project) {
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
  return acceptOnly(paths)
})

/**
 * Accepts the `BuildProducts` in each `.target` file. Unreal calls such a file a receipt, and writes one for each thing
 * that it builds. Libraries that the build only depends on are not among the `BuildProducts`, so they are kept.
 */
export const unreal: RecordReader = Effect.fnUntraced(function* (folder) {
  const receipts = (yield* pathsIn(folder, { maxDepth: 2 })).filter((path) => path.endsWith(".target"))
  // `"BuildProducts": [{ "Path": "$(ProjectDir)/Binaries/Win64/Game.exe" }]`
  const products = captures(yield* textOf(folder, ...receipts), /"BuildProducts":\s*\[([^\]]*)/g)
  return acceptOnly(captures(products.join(), /"\$\(ProjectDir\)\/Binaries\/([^"]+)"/g))
})

/** A notebook with no cells is smaller than this. */
const BLANK_NOTEBOOK_BYTES = 100

/**
 * Accepts a checkpoint, such as `a-checkpoint.ipynb`, if its original `a.ipynb` exists. If the original is empty, as
 * after a save to a full disk, a checkpoint with content may be the only copy, so it is not accepted.
 */
export const jupyter: RecordReader = (folder, project) =>
  Effect.succeed(
    Effect.fnUntraced(function* (path) {
      const original = path.replace(/-checkpoint(?=(\.[^./]*)?$)/, "")
      const originalSize = original === path ? undefined : yield* fileSize(project, original)
      if (originalSize === undefined) return false
      if (originalSize > 0) return true
      // The original is empty, so accept only a checkpoint that has no cells.
      return ((yield* fileSize(folder, path)) ?? 0) <= BLANK_NOTEBOOK_BYTES
    })
  )
