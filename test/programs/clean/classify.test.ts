/** What goes of a build folder and what stays. `scripts/check-clean.ts` checks the same with real tools. */
import { describe, expect, it } from "@effect/vitest"
import { Effect, FileSystem } from "effect"
import { Clean } from "../../../src/index.ts"
import { link } from "../../support/trees.ts"
import { clean, filesIn, ignoring, inMemory, named, node, tracking, under } from "./support.ts"

const UNITY = "ProjectSettings/ProjectVersion.txt"

const cargo = {
  ...named(`CACHEDIR.TAG .rustc_info.json debug/.cargo-lock debug/app debug/.fingerprint/app-1/bin-app .DS_Store
    debug/build/ring-1/out/test.pem debug/deps/libx.rlib debug/libapp.so doc/static.files/LICENSE-MIT.txt
    wasm32-wasip1/CACHEDIR.TAG wasm32-wasip1/fast/.cargo-lock wasm32-wasip1/fast/build/x-1/out/a.txt`),
  "debug/libapp.d": "/moved/target/debug/libapp.rlib: /moved/src/lib.rs"
}

const msbuildList = (...paths) => ({
  "obj/project.assets.json": "",
  "obj/Debug/net8.0/App.csproj.FileListAbsolute.txt": ["obj/Debug/net8.0/App.dll", ...paths]
    .map((path) => `C:/bin/App/${path}\r\n`.replaceAll("/", "\\"))
    .join("")
})

/** A marker, a folder, what the tool writes there, what a person leaves there, and the rest of the project. */
const table: Array<[string, string, object, string, object?]> = [
  [
    "package.json",
    "node_modules",
    {
      ...named("a/package.json a/test/key.pem @s/b/package.json @s/b/data.db .cache/x/notes.txt .bin/a"),
      ".package-lock.json":
        '{"packages":{"node_modules/a": {},"node_modules/@s/b": {},"node_modules/a/node_modules/c": {}}}',
      linked: link("../packages/linked")
    },
    "mine/package.json @s/mine/package.json c/package.json mine.js .ignored/old/package.json"
  ],
  ["package.json", "node_modules", named("a/package.json a/README.md"), "mine/index.js .env"],
  [
    "package.json",
    ".next",
    named("BUILD_ID cache/a/b routes-manifest.json"),
    "notes.md standalone/public/a.png"
  ],
  ["package.json", ".nuxt", named("nuxt.d.ts tsconfig.json dist/a.js"), "mine.ts"],
  ["package.json", ".svelte-kit", named("tsconfig.json output/client/a.js"), "mine/a.js"],
  ["package.json", ".expo", named("README.md devices.json types/router.d.ts"), "app.jks shots/a.png"],
  ["package.json", ".metro", { "empty/": "" }, "transformer.js"],
  ["turbo.json", ".turbo", named("cache/1.tar.zst turbo-build.log"), "config.json mine.log"],
  [
    "Podfile",
    "build",
    named("generated/ios/a.h Build/Products/Debug-iphoneos/App.app/logo.png"),
    "App.xcarchive/Info.plist App.ipa Build/Products/Debug-iphoneos/notes ship.sh"
  ],
  [
    "Cargo.toml",
    "target",
    cargo,
    "deploy/app-keypair.json debug/app.sqlite debug/app2 debug/main.d debug/main debug/libsdl.so my/deps/x"
  ],
  [
    "pom.xml",
    "target",
    {
      ...named(
        "maven-status/x classes/a/A.class classes/banner.txt app-1.jar shop.war shop/WEB-INF/lib/a.jar"
      ),
      "maven-archiver/pom.properties": "artifactId=app\r\nversion=1\r\n"
    },
    "app-0.jar classes/Local.java classes/app.sqlite test-classes/banner.txt shop/uploads/a.jpg",
    {
      "pom.xml": "<finalName>shop</finalName>",
      ...named("src/main/resources/banner.txt src/main/resources/app.sqlite")
    }
  ],
  ["build.gradle", ".gradle", named("8.5/fileHashes/a.bin"), "gradle.properties init.d/a.gradle 2024/notes"],
  [
    "build.gradle",
    "build",
    named("tmp/compileJava/x classes/java/A.class scripts/app.bat libs/app-1.0.jar outputs/apk/a.apk"),
    "outputs/mapping/release/mapping.txt outputs/apk/upload.keystore libs/driver.jar scripts/ci.sh tmp/notes docs/a.md",
    { "settings.gradle": "rootProject.name = 'app'" }
  ],
  [
    "build.sbt",
    "target",
    named("global-logging/x scala-3.3/classes/A.class streams/x/out"),
    "scala-3.3/out.csv"
  ],
  ["a.cabal", "dist-newstyle", named("cache/plan.json build/x/doc/a.png"), "TODO mine/a.o"],
  ["stack.yaml", ".stack-work", named("stack.sqlite3 dist/x/a.txt"), "notes.md"],
  [
    "CMakeLists.txt",
    "build",
    {
      ...named(`CMakeCache.txt Makefile cmake_install.cmake app run.sh bin/tool ninja-built include/config.h
        CMakeFiles/CMakeDirectoryInformation.cmake _deps/fmt-src/README.md z-prefix/src/z-stamp/z-done z-prefix/lib/z.a`),
      "CMakeFiles/Makefile.cmake":
        'set(CMAKE_MAKEFILE_DEPENDS\n  "input.h"\n  )\nset(CMAKE_MAKEFILE_PRODUCTS\n  "run.sh"\n  )\n',
      "CMakeFiles/app.dir/cmake_clean.cmake":
        'file(REMOVE_RECURSE\n  "app"\n  "../up"\n  "/top"\n  "results"\n)\n',
      "lib/CMakeFiles/t.dir/cmake_clean.cmake": 'file(REMOVE_RECURSE\n  "../bin/tool"\n)\n',
      ".ninja_log": "# ninja log v5\n1\t2\t3\tninja-built\tabc\n"
    },
    "input.h up top App results/a.json lib/app lib/Makefile old.h config.h my-prefix/a",
    {
      "CMakeLists.txt":
        'configure_file(c.in "${PROJECT_BINARY_DIR}/include/config.h")\n# configure_file(c.in old.h)'
    }
  ],
  ["a.py", "__pycache__", named("a.cpython-312.pyc"), "b.py data"],
  ["a.py", ".pytest_cache", named("README.md .gitignore v/cache/lastfailed"), "notes.txt"],
  ["a.py", ".mypy_cache", named("CACHEDIR.TAG 3.12/cache.db"), "2024-notes/a.txt"],
  ["a.py", ".ruff_cache", named("CACHEDIR.TAG .gitignore 0.8.0/123"), "old/a.py"],
  [
    "a.ipynb",
    ".ipynb_checkpoints",
    named("a-checkpoint.ipynb b.c-checkpoint.py Makefile-checkpoint"),
    "thesis-checkpoint.ipynb a.ipynb",
    named("b.c.py Makefile")
  ],
  [
    "pixi.toml",
    ".pixi",
    named(".gitignore envs/default/ssl/cacert.pem envs/default/share/proj/proj.db"),
    "config.toml envs/default/var/postgres/base/1 envs/default/run.py"
  ],
  [
    "composer.json",
    "vendor",
    {
      ...named("autoload.php bin/x psr/log/ca.pem"),
      "composer/installed.json": '[{"name": "psr\\/log", "bin": ["bin\\/x"]}]'
    },
    "acme/legacy/a.php psr/mine/composer.json bin/deploy patch.php"
  ],
  [
    "pubspec.yaml",
    ".dart_tool",
    named("package_config.json version flutter_build/1/app.dill"),
    "sqflite_common_ffi/databases/shop chrome-device/Default/Cookies"
  ],
  [
    "pubspec.yaml",
    "build",
    named(".last_build_id app/outputs/apk/a.apk path_provider/intermediates/R.txt"),
    "app/outputs/symbols/app.android-arm64.symbols ios/archive/Runner.xcarchive/Info.plist web/CNAME"
  ],
  [
    "mix.exs",
    "_build",
    {
      ...named("dev/lib/a/ebin/a.beam prod/rel/a/erts-13/bin/erl"),
      "dev/lib/a/priv": link("../../../../priv")
    },
    "prod/rel/a/releases/COOKIE prod/rel/a/lib/a-1/priv/uploads/a.png"
  ],
  ["mix.exs", ".elixir_ls", named("build/test/a.beam"), "settings.json"],
  ["mix.exs", "deps", named("castore/.hex castore/priv/cacerts.pem"), "mine/lib/a.ex"],
  [
    "Package.swift",
    ".build",
    named("workspace-state.json build.db debug.yaml arm64-apple-macosx/debug/App.build/a.o"),
    "release.sh arm64-apple-macosx/debug/save"
  ],
  [
    "Podfile",
    "Pods",
    {
      ...named("Alamofire/README.md Pods.xcodeproj/project.pbxproj"),
      "Manifest.lock":
        "PODS:\n  - Alamofire (5.6)\n  - Local (1)\nEXTERNAL SOURCES:\n  Local:\n    :path: Pods/Local\n"
    },
    "Mine/a.swift Local/a.swift"
  ],
  ["build.zig", ".zig-cache", named("h/1f.txt o/1f/a.png z/1f tmp/1f/a.db"), "f/crash my/notes.md"],
  ["build.zig", "zig-out", { "bin/": "" }, "bin/world bin/scores.json"],
  [
    "A.csproj",
    "obj",
    named("project.assets.json A.csproj.nuget.g.props Debug/A.dll"),
    "Debug/a.snk teapot.obj"
  ],
  [
    "App.csproj",
    "bin",
    named("Debug/net8.0/App.dll Debug/net8.0/tools/bin/deploy"),
    "deploy Debug/net8.0/app.db Debug/net8.0/Vendor.dll Release/out.csv",
    msbuildList("bin/Debug/net8.0/App.dll", "bin/Debug/net8.0/tools/bin/deploy", "bin/Debug/net8.0/app.db")
  ],
  ["project.godot", ".godot", named("uid_cache.bin imported/a.ctex"), "export_credentials.cfg plugin/saves"],
  ["project.godot", ".import", named(`icon.png-${"0f".repeat(16)}.stex`), "my-icon.png"],
  [UNITY, "Library", named("ArtifactDB PackageCache/a/README.md"), "user.keystore Books/a.pdf"],
  [UNITY, "Temp", named("UnityLockfile"), "__Backupscenes/0.backup sketch.psd"],
  [UNITY, "Logs", named("shadercompiler-0.log"), "playtest.log"],
  [
    "G.uproject",
    "Binaries",
    {
      "Win64/G.exe": "",
      "Win64/G.target": JSON.stringify({
        BuildProducts: [{ Path: "$(ProjectDir)/Binaries/Win64/G.exe" }],
        RuntimeDependencies: [{ Path: "$(ProjectDir)/Binaries/Win64/fmod.dll" }]
      })
    },
    "ThirdParty/a.lib Win64/fmod.dll Win64/tool.exe"
  ],
  ["G.uproject", "Intermediate", named("Build/BuildRules/a.dll"), "Drafts/a.uasset"],
  ["G.uproject", "DerivedDataCache", named("0/1/2/a.udd"), "mine/a.png"],
  [
    "main.tf",
    ".terraform/providers",
    named("registry.terraform.io/a/b/1.0.0/linux_amd64/LICENSE.txt"),
    "terraform.tfstate mine/notes"
  ]
]

const projects = table.map(([marker, folder, built, planted, rest]) => ({
  marker,
  folder,
  planted: under(folder, named(planted)),
  files: { [marker]: "marker", ...under(folder, built), ...rest, ".git/": "" }
}))

it("every rule has a case", () =>
  expect(
    Clean.rules.filter(({ folders }) => !folders.some((name) => projects.some((it) => it.folder === name)))
  ).toEqual([]))

describe.each(projects)("$folder beside $marker", ({ files, folder, marker, planted }) => {
  const filesInFolder = Effect.map(filesIn("/r"), (all) => all.filter((it) => it.startsWith(`${folder}/`)))

  it.effect("goes whole if it holds only the tool's files, unless its marker is excluded", () =>
    Effect.gen(function* () {
      const { entries } = yield* Clean.plan("/r", { exclude: [`/${marker}`] })
      expect(entries.filter(({ path }) => path.startsWith(`/r/${folder}`))).toEqual([])
      expect((yield* clean("/r")).gone).toContain(folder)
    }).pipe(inMemory(files))
  )

  it.effect("leaves a person's files, even if git ignores them, on a second run too", () =>
    Effect.gen(function* () {
      for (let run = 0; run < 2; run++) {
        yield* clean("/r")
        const left = (yield* filesInFolder).filter((path) => !path.endsWith(".package-lock.json"))
        expect(left.filter((path) => !path.endsWith(".DS_Store")).sort()).toEqual(Object.keys(planted).sort())
      }
    }).pipe(inMemory({ ...files, ...planted }, ignoring(folder)))
  )
})

const outcome = (name, files, expected, git?, options?) =>
  it.effect(name, () =>
    Effect.map(clean("/r", options), (result) =>
      expect(result).toEqual({ gone: [], kept: [], ...expected })
    ).pipe(inMemory(files, git))
  )

const maven = named("pom.xml target/maven-status/x")
const inPart = { gone: ["target/maven-status"], kept: ["target Spared"] }

outcome(
  "an unrecorded file stays, even if it is empty or binary",
  { ...maven, "target/a.o": "\0", "target/b": "" },
  inPart
)
outcome("a person's link stays", { ...maven, "target/data": link("../data") }, inPart)
outcome("a copy of a source stays", { ...maven, "a.csv": "1", "target/a.csv": "1" }, inPart)
outcome(
  "empty folders and system metadata go with their folder",
  { ...maven, ...named("target/Thumbs.db target/@eaDir/x/a.jpg"), "target/empty/": "" },
  { gone: ["target"] }
)
outcome(
  "empty folders and system metadata never go alone",
  { ...maven, ...named("target/a target/Thumbs.db target/@eaDir/a"), "target/empty/": "" },
  inPart
)
outcome("a trash folder is no metadata", { ...maven, ...named("target/#recycle/a.csv") }, inPart)
outcome("a folder with a common name needs proof", named("Cargo.toml target/doc/x"), {
  kept: ["target Unproven"]
})
outcome(
  "an exclude keeps the whole folder",
  { ...maven, "target/notes": "" },
  { kept: ["target Spared"] },
  undefined,
  { exclude: ["notes"] }
)
outcome(
  "a tracked file stays, and the rest goes",
  { ...maven, ...named("target/classes/A.class"), ".git/": "" },
  { gone: ["target/maven-status"], kept: ["target Tracked"] },
  tracking("target/classes/A.class")
)

const twoPackages = { ...node, ...named("node_modules/b/package.json") }

outcome(
  "a package with a tracked file stays whole",
  { ...twoPackages, ".git/": "" },
  { gone: ["node_modules/b"], kept: ["node_modules Tracked"] },
  tracking("node_modules/a/index.js")
)
outcome(
  "a package with a repository stays whole",
  { ...twoPackages, "node_modules/a/fork/.git/": "" },
  { gone: ["node_modules/b"], kept: ["node_modules Repository"] }
)
outcome(
  "a path in a workspace's lock file counts only for that very place",
  {
    ...under("w", twoPackages),
    "package-lock.json": '{"packages": {"w/node_modules/a": {}, "node_modules/b": {}}}'
  },
  { gone: ["w/node_modules/a"], kept: ["w/node_modules Spared"] }
)
outcome(
  "pnpm installs only links in a workspace's member",
  { ...under("w", node), "w/node_modules/b": link("../../store"), "pnpm-lock.yaml": "lockfileVersion: 9" },
  { gone: ["w/node_modules/b"], kept: ["w/node_modules Spared"] }
)
outcome(
  "the checkpoint of a truncated notebook stays",
  { "a.ipynb": "", ".ipynb_checkpoints/a-checkpoint.ipynb": "x".repeat(500) },
  { kept: [".ipynb_checkpoints Spared"] }
)
outcome("Pixi's global installation stays", named("pixi.toml .pixi/manifests/a .pixi/envs/a/bin/a"), {
  kept: [".pixi Spared"]
})

const dotnet = { ...named("App.csproj bin/App.dll"), ...msbuildList("bin/App.dll") }

outcome("obj goes after bin", dotnet, { gone: ["bin", "obj"] })
outcome("obj stays while bin does", dotnet, { kept: ["obj Spared"] }, undefined, { exclude: ["bin"] })
outcome(
  "obj goes if bin is a person's own folder",
  { ...named("App.csproj bin/deploy"), ...msbuildList() },
  { gone: ["obj"], kept: ["bin Unproven"] }
)

it.effect("what stays is named, with its size", () =>
  Effect.map(Clean.plan("/r"), ({ entries, kept }) => {
    expect(entries).toMatchObject([
      { path: "/r/target/maven-status", partOf: "/r/target", type: "Directory" }
    ])
    expect(kept.map(({ bytes, message }) => [bytes, message])).toEqual([
      [
        7,
        "/r/target: kept, as it holds /r/target/a.db, which may be impossible to make again; " +
          "it holds /r/target/runs, which the tool is not known to write"
      ]
    ])
  }).pipe(inMemory({ ...maven, ...under("target", { "a.db": "1", "runs/1": "12", "runs/2": "1234" }) }))
)

it.effect("a checkpoint stays if its notebook is deleted after the plan", () =>
  Effect.gen(function* () {
    const { entries } = yield* Clean.plan("/r")
    yield* FileSystem.FileSystem.use((fs) => fs.remove("/r/b.ipynb"))
    expect(yield* Effect.flip(Clean.remove(entries[0]))).toMatchObject({ reason: "Spared" })
  }).pipe(inMemory(named("a.ipynb b.ipynb .ipynb_checkpoints/b-checkpoint.ipynb .ipynb_checkpoints/x")))
)

it.effect("a newline in a name does not make another folder pass for a CMake external project", () =>
  Effect.gen(function* () {
    yield* clean("/r")
    expect(yield* filesIn("/r/build")).toContain("zlib-prefix/notes.txt")
    expect(yield* filesIn("/r/build")).not.toContain("z-prefix/lib/z.a")
  }).pipe(
    inMemory({
      "CMakeLists.txt": "",
      ...under("build", {
        ...named("CMakeCache.txt z-prefix/src/z-stamp/z-done z-prefix/lib/z.a zlib-prefix/notes.txt"),
        "x\nzlib-prefix/src/zlib-stamp/done": ""
      })
    })
  )
)

describe("a caller's rule", () => {
  const rules = (...rows) => ({ rules: rows.map((row) => ({ kind: "mine", markers: ["m"], ...row })) })

  outcome(
    "takes everything or, with `made`, a folder that holds nothing else",
    named("m all/a.db all/notes.md some/a/b.db some/C.O more/c.o more/x"),
    { gone: ["all", "some"], kept: ["more Spared"] },
    undefined,
    rules({ folders: ["all"] }, { folders: ["some", "more"], made: ["a", "*.o"] })
  )
  outcome(
    "takes a folder with a common name if git ignores it, or if a proof is in it",
    { ...named("m dist/x lib/x out/stamp"), ".git/": "" },
    { gone: ["dist", "out"], kept: ["lib Unproven"] },
    ignoring("dist"),
    rules({ folders: ["dist", "lib", "out"], proofs: ["stamp"] })
  )
  outcome(
    "honours another tool's syntax in `unless`",
    named("m made/run2"),
    { kept: ["made Spared"] },
    undefined,
    rules({ folders: ["made"], unless: ["run{1..3}"] })
  )
  outcome(
    "matches `unless` in any letter case, including a final sigma",
    named("m made/ΟΔΟΣ"),
    { kept: ["made Spared"] },
    undefined,
    rules({ folders: ["made"], unless: ["*Σ"] })
  )
  it.effect("is refused if it has a negation", () =>
    Effect.map(Effect.flip(Clean.plan("/r", rules({ folders: ["made"], made: ["*", "!mine"] }))), (error) =>
      expect(error.message).toContain('"!mine" in the rule "mine" is a negation')
    ).pipe(inMemory(named("m made/mine")))
  )
})
