/**
 * The built-in rules: which folders each tool builds, and where in them only that tool writes.
 *
 * Add a path to `caches` or `outputs` only if people keep none of their own work there. The comment above a tool's rows
 * gives the source of their paths. "From real builds" means that the paths were seen in the tool's actual output.
 */
import { cmake } from "./cmakeRecords.ts"
import * as Records from "./records.ts"
import type { CommandRule, Rule } from "./types.ts"

/**
 * How to recognise a tool's files in its build folder. Globs are relative to that folder. A glob that matches a
 * subfolder also covers its contents. An empty alternative makes a part optional: `{,test-}classes` matches `classes`
 * and `test-classes`.
 *
 * The first four fields say what may be deleted. A file that none of them covers is kept, and so is its folder.
 */
export interface Layout {
  /** Installed packages and caches. They are deleted whole, even files named like private keys or databases. */
  readonly caches?: ReadonlyArray<string>
  /** Other places where only the tool writes. A private key or a database in them is kept. */
  readonly outputs?: ReadonlyArray<string>
  /** Paths where the tool creates symbolic links. A link there is deleted, but its target is not. */
  readonly links?: ReadonlyArray<string>
  /**
   * Reads the tool's records: its own lists of what it wrote, such as Cargo's `*.d` files. It decides which paths they
   * make deletable.
   */
  readonly readRecords?: Records.RecordReader
  /**
   * The files that hold the records. If they are deleted at all, they are deleted last and in this order, so that the
   * next run can still read them if this one is killed.
   */
  readonly deleteLast?: ReadonlyArray<string>
  /**
   * Files that are deleted only if everything else in the build folder is. An example is npm's list of packages in a
   * project with no lock file. If any package is kept, the next run will need that list, so the list is kept too.
   */
  readonly deletedOnlyWithFolder?: ReadonlyArray<string>
  /** The name of a sibling folder whose records this folder holds: .NET's `obj` lists the files built in `bin`. */
  readonly holdsRecordsOf?: string
}

const NODE = ["package.json"]
const DOTNET = ["*.csproj", "*.fsproj", "*.vbproj"]
const GRADLE = ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"]
const PYTHON = ["*.py", "pyproject.toml", "setup.cfg", "pytest.ini", "mypy.ini", "ruff.toml"]
const UNITY = ["ProjectSettings/ProjectVersion.txt"]
const CACHE_TAGS = "{CACHEDIR.TAG,.gitignore}"
/** A name that begins like a version number, such as `8.5` or `3.12`. */
const VERSION = "[0-9]{,[0-9]}.[0-9]*"

/**
 * One rule and its layout. `markers` are the files that identify a project, and `folders` are its build folders.
 * `proofs` are globs for files that show that the tool has written in a folder. If a file matches a glob in `unless`,
 * the whole folder is kept.
 */
const row = (
  kind: string,
  markers: ReadonlyArray<string>,
  folders: ReadonlyArray<string>,
  { proofs, unless, ...layout }: Layout & Pick<Rule, "proofs" | "unless"> = {}
) => ({ rule: { kind, markers, folders, ...(proofs && { proofs }), ...(unless && { unless }) }, layout })

const table = [
  // From real installs by npm, pnpm, Yarn and Bun. The folder `.ignored` is deliberately not listed, because pnpm moves
  // packages there that it did not install.
  row("node", NODE, ["node_modules"], {
    caches: ["{.cache,.pnpm,.bun,.deno,.store}/*", "{.bin,.vite,.vite-temp,.prisma,$app}"],
    outputs: [".{yarn-state.yml,package-map.json,pnpm-workspace-state*.json}"],
    // A linked package, such as `react` or `@types/node`.
    links: ["{,@*/}*"],
    readRecords: Records.node,
    // Yarn's record, `.yarn-integrity`, is left out of `deleteLast` so that it is deleted early. While it exists, Yarn
    // believes that every package is installed.
    deleteLast: [".package-lock.json", ".modules.yaml"],
    deletedOnlyWithFolder: Records.NODE_LISTS
  }),
  // From real builds and development servers. Only parts of `standalone` are listed, because people run Next's
  // server in that folder.
  row("next", NODE, [".next"], {
    caches: ["{cache,server,static,build,dev,types,diagnostics}", "standalone/{node_modules,.next}"],
    outputs: [
      "{BUILD_ID,package.json,trace,trace-build,turbopack}",
      "*{-manifest,-marker,.nft,-server-files}.js{,on}"
    ]
  }),
  row("nuxt", NODE, [".nuxt"], {
    caches: ["{cache,dev,dist,manifest,schema,types}"],
    outputs: ["{*.d.ts,tsconfig*.json,nitro.json,nuxt.json,app.config.mjs,app-secret}"]
  }),
  row("sveltekit", NODE, [".svelte-kit"], {
    caches: ["{generated,output,types}"],
    outputs: ["{{,non-}ambient.d.ts,env.d.ts,tsconfig.json}"]
  }),
  // From the README that Expo's CLI writes in the folder.
  row("react-native", NODE, [".expo"], {
    outputs: ["{README.md,{devices,settings,packager-info}.json,types/router.d.ts,web/cache}"]
  }),
  // Metro, React Native's bundler, writes nothing here. This row only lets `clean` finish deleting a `.metro` folder
  // that an earlier release of treetell began to delete.
  row("react-native", NODE, [".metro"]),
  // From React Native's `react_native_pods.rb`, and the paths in Xcode's build logs.
  row("react-native", ["Podfile"], ["build"], {
    proofs: ["generated/ios", "Build/Intermediates.noindex"],
    caches: ["{,Build/}*.noindex"],
    outputs: ["generated/ios", "Build/Products/*/*.{app,a,o,framework,swiftmodule}"]
  }),
  // From real runs.
  row("turborepo", ["turbo.json", "package.json"], [".turbo"], {
    caches: ["{cache,cookies,daemon,runs,turbo-*.log}"]
  }),
  // From real builds.
  row("cargo", ["Cargo.toml"], ["target"], {
    proofs: ["CACHEDIR.TAG", ".rustc_info.json"],
    // `*-*-*` is a target platform, such as `wasm32-unknown-unknown`.
    caches: ["{debug,release}/{build,deps,incremental}", "{,*-*-*/}doc", "package/{*-*.*.*,tmp-crate}"],
    outputs: ["{,*/}{CACHEDIR.TAG,.rustc_info.json,.rustdoc_fingerprint.json,.future-incompat-report.json}"],
    readRecords: Records.cargo,
    deleteLast: ["**/*.d", "**/.fingerprint", "**/.cargo-lock"]
  }),
  // From real builds.
  row("maven", ["pom.xml"], ["target"], {
    proofs: ["maven-status", "maven-archiver"],
    outputs: [
      "{maven-{status,archiver},generated-{,test-}sources,surefire-reports}",
      "{,test-}classes/**/*.class"
    ],
    readRecords: Records.maven
  }),
  // From real builds, and for Android from the folder names in the source of its Gradle plugin.
  row("gradle", GRADLE, [".gradle"], {
    caches: [VERSION, "{buildOutputCleanup,configuration-cache,vcs-1,file-system.probe}"]
  }),
  row("gradle", GRADLE, ["build"], {
    proofs: ["tmp/compile*", "classes/{java,kotlin}", "intermediates/merged_manifest*"],
    caches: ["intermediates", "tmp/{compile*,jar,javadoc,test}"],
    outputs: [
      "{classes/**/*.class,generated,test-results,reports/tests,docs/javadoc,outputs/{apk,aar,logs}}"
    ],
    readRecords: Records.gradle
  }),
  // From sbt's `Defaults.scala`.
  row("sbt", ["*.sbt", "build.properties"], ["target"], {
    proofs: ["global-logging", "streams/_global", "config-classes"],
    caches: [
      "{streams,global-logging,config-classes}",
      "{,scala-*/,scala-*/sbt-*/}{resolution-cache,update,zinc,sync}"
    ],
    outputs: ["scala-*/{,sbt-*/}{{,test-}classes,api,src_managed,resource_managed}"]
  }),
  // From real builds.
  row("cabal", ["*.cabal", "cabal.project", "Setup.hs"], ["dist-newstyle"], {
    caches: ["{build,cache,packagedb,sdist,tmp}"]
  }),
  // From "Stack work directories" in Stack's manual.
  row("stack", ["stack.yaml", "package.yaml", "*.cabal"], [".stack-work"], {
    caches: ["{dist,install,logs,odir,stack.sqlite3{,.pantry-write-lock}}"]
  }),
  // From real builds with Make and with Ninja.
  row("cmake", ["CMakeLists.txt"], ["build", "cmake-build-debug", "cmake-build-release"], {
    proofs: ["CMakeCache.txt"],
    caches: ["**/{CMakeFiles,_deps/*-src,.cmake/api}"],
    outputs: ["{CMakeCache.txt,**/.ninja_log,**/Testing/Temporary/{LastTest*.log,CTestCostData.txt}}"],
    readRecords: cmake,
    // The deepest go first.
    deleteLast: ["*/*/**/CMakeFiles", "*/CMakeFiles", "**/.ninja_log", "CMakeFiles"]
  }),
  // From real runs of Python, pytest and mypy, and from the source of Ruff's cache.
  row("python", PYTHON, ["__pycache__"], { outputs: ["*.pyc"] }),
  row("python", PYTHON, [".pytest_cache"], { outputs: [CACHE_TAGS, "{README.md,v}"] }),
  row("python", PYTHON, [".mypy_cache", ".ruff_cache"], { caches: [CACHE_TAGS, VERSION] }),
  // From the source of Jupyter's `FileCheckpoints`.
  row("jupyter", ["*.ipynb"], [".ipynb_checkpoints"], { readRecords: Records.jupyter }),
  // From "Environments" in Pixi's manual. A `.pixi` that has `manifests` is the user's global installation.
  row("pixi", ["pixi.toml", "pixi.lock"], [".pixi"], {
    unless: ["manifests"],
    caches: ["envs/*/{bin,conda-meta,etc,include,lib,libexec,man,sbin,share,ssl,*-conda-*}", CACHE_TAGS]
  }),
  // From real installs.
  row("composer", ["composer.json"], ["vendor"], {
    proofs: ["composer/installed.json"],
    outputs: ["autoload.php", "composer/{*.php,installed.json,LICENSE}"],
    readRecords: Records.composer
  }),
  // From the source of `flutter_tools`. An Android build has Gradle's layout, in a folder for each module.
  row("dart", ["pubspec.yaml"], [".dart_tool"], {
    caches: ["{flutter_build,pub,package_{config.json,graph.json,config_subset},version}"]
  }),
  row("dart", ["pubspec.yaml"], ["build"], {
    proofs: [".last_build_id"],
    caches: ["*/intermediates"],
    outputs: ["{.last_build_id,flutter_assets,*.dill}", "*/{generated,outputs/{apk,flutter-apk,aar,logs}}"]
  }),
  // From real builds, and from the source of ElixirLS and Hex. `priv` is kept: a release stores uploads there.
  row("elixir", ["mix.exs"], ["_build"], {
    caches: ["*/{,rel/*/}lib/*/{.mix,ebin,consolidated}", "*/rel/*/erts-*"],
    links: ["*/lib/*/*"]
  }),
  row("elixir", ["mix.exs"], [".elixir_ls"], { caches: ["build", CACHE_TAGS] }),
  row("elixir", ["mix.exs"], ["deps"], {
    proofs: ["*/.hex", "*/hex_metadata.config"],
    readRecords: Records.hex
  }),
  // From the source of SwiftPM's `Workspace` and `BuildParameters`. Its checkouts are repositories, which are kept.
  row("swift", ["Package.swift"], [".build"], {
    proofs: ["workspace-state.json", "{debug,release}.yaml"],
    caches: ["{artifacts,build.db}", "*-*-*/{debug,release}/{*.build,*.product,ModuleCache,Modules,index}"],
    outputs: ["workspace-state.json", "{debug,release}.yaml"],
    links: ["{debug,release}"]
  }),
  // From CocoaPods' `sandbox.rb`.
  row("cocoapods", ["Podfile"], ["Pods"], {
    proofs: ["Manifest.lock"],
    caches: ["{Manifest.lock,Pods.xcodeproj,Headers,Local Podspecs,Target Support Files}"],
    readRecords: Records.cocoapods
  }),
  // From Zig's `Compilation.zig`. Zig keeps no list of what it installs in `zig-out`, so that folder is reported
  // and its files are kept.
  row("zig", ["build.zig"], [".zig-cache", "zig-cache"], { caches: ["{h,o,z,tmp}"] }),
  row("zig", ["build.zig"], ["zig-out"]),
  // From published build trees and their `FileListAbsolute.txt`, which MSBuild keeps for its own Clean target.
  row("dotnet", DOTNET, ["obj"], {
    proofs: ["project.assets.json"],
    outputs: ["{,x64/,x86/}{Debug,Release}", "{project.assets.json,project.nuget.cache,*proj.nuget.*}"],
    holdsRecordsOf: "bin"
  }),
  row("dotnet", DOTNET, ["bin"], { readRecords: Records.msbuild }),
  // From "Version control systems" in Godot's manual, and the paths in its source.
  row("godot", ["project.godot"], [".godot"], {
    caches: ["{imported,editor,shader_cache,mono/temp}"],
    outputs: ["{.gdignore,uid_cache.bin,global_script_class_cache.cfg,extension_list.cfg}"]
  }),
  row("godot", ["project.godot"], [".import"], { outputs: [`*-${"[0-9a-f]".repeat(32)}.*`] }),
  // From "Default project directories" in Unity's manual. The names in `Library` are from the Uninomicon wiki.
  row("unity", UNITY, ["Library", "Temp", "Obj", "Logs"], {
    proofs: ["ArtifactDB", "ScriptAssemblies", "UnityLockfile", "shadercompiler-*.log"],
    caches: [
      "{Artifacts,Bee,TempArtifacts,metadata,ScriptAssemblies,{Artifact,SourceAsset}DB{,-lock}}",
      "{{Burst,Package,PlayerData,Shader,State}Cache,il2cpp_cache,UnityLockfile,shadercompiler-*.log}"
    ]
  }),
  // From "Directory Structure" in Unreal's manual, `TargetReceipt.cs`, and the source of its file cache.
  row("unreal", ["*.uproject"], ["Binaries"], {
    proofs: ["*/*.target"],
    outputs: ["*/*.target"],
    readRecords: Records.unreal
  }),
  row("unreal", ["*.uproject"], ["Intermediate"], {
    proofs: ["Build/BuildRules", "CachedAssetRegistry*.bin"],
    caches: ["{Build,ProjectFiles,Shaders,ShaderAutogen,CachedAssetRegistry*.bin}"]
  }),
  row("unreal", ["*.uproject"], ["DerivedDataCache"], { outputs: ["**/*.udd"] }),
  // From the paths in Terraform's logs: HOST/NAMESPACE/TYPE/VERSION/PLATFORM. The rest of `.terraform` is state.
  row("terraform", ["*.tf"], [".terraform/providers"], { caches: [`*/*/*/${VERSION}/*_*`] })
]

export const rules: ReadonlyArray<Rule> = table.map(({ rule }) => rule)

/**
 * The layout of the built-in rule with this `kind` and `folder`, if there is one. A custom rule can list the tool's
 * files in its `made` option, and the built-in layout is then not used.
 */
export const layoutOf = ({ kind, made }: Rule, folder: string): Layout | undefined =>
  made ? undefined : table.find(({ rule }) => rule.kind === kind && rule.folders.includes(folder))?.layout

/** The tools' own clean-up commands, for `--run-commands`. Each applies to a directory with an entry named `marker`. */
export const commands: ReadonlyArray<CommandRule> = [
  { marker: ".git", program: "git", args: ["gc"], deletesOutput: false },
  { marker: "pom.xml", program: "mvn", args: ["clean"], deletesOutput: true },
  { marker: "Setup.hs", program: "cabal", args: ["clean"], deletesOutput: true },
  { marker: "ccResolutions", program: "ccbuild", args: ["distclean"], deletesOutput: true }
]
