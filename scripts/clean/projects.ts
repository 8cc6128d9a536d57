/** The projects that `check-clean.ts` builds with real tools. */

export interface Project {
  readonly sources: Readonly<Record<string, string>>
  /** A shell command that runs once, before the first build. */
  readonly prepare?: string
  /** A shell command that builds the project and uses the result. */
  readonly build: string
  readonly folders: ReadonlyArray<string>
  /** Files that a person leaves in those folders, separated by white space. */
  readonly planted: string
  /** The tool's own next run deletes the planted files, so they are not looked for after it. */
  readonly prunes?: true
}

const cmakeLists = (...lines: ReadonlyArray<string>) =>
  ["cmake_minimum_required(VERSION 3.20)", ...lines, ""].join("\n")

const cmake = (generator: string, binary = "build"): Project => ({
  sources: {
    "CMakeLists.txt": cmakeLists(
      "project(sim C CXX)",
      "enable_testing()",
      "configure_file(config.h.cmake include/config.h)",
      "add_custom_command(OUTPUT table.c COMMAND cp ${CMAKE_SOURCE_DIR}/table.txt table.c)",
      "add_library(table SHARED table.c)",
      "set_target_properties(table PROPERTIES VERSION 1.2.3 SOVERSION 1)",
      "add_executable(sim sim.cpp)",
      "add_subdirectory(tools)"
    ),
    "config.h.cmake": "#define NAME @PROJECT_NAME@\n",
    "table.txt": "int table(void) { return 1; }\n",
    "sim.cpp":
      '#include <map>\n#include <string>\nint main() { return std::map<std::string, int>()["a"]; }\n',
    "tools/CMakeLists.txt": [
      "configure_file(../config.h.cmake ${CMAKE_CURRENT_BINARY_DIR}/version.h)",
      "add_executable(tool tool.c)",
      "set_target_properties(tool PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)",
      "add_test(NAME tool COMMAND tool)\n"
    ].join("\n"),
    "tools/tool.c": "int main(void) { return 0; }\n"
  },
  build: `cmake -B ${binary} -G '${generator}' -DCMAKE_BUILD_TYPE=Debug; cmake --build ${binary}
    ctest --test-dir ${binary}; ${binary}/sim`,
  folders: ["build"],
  planted:
    `results.json energy.dat plot.gp try.h run1.log a.out libmine.so mine.cmake include/mine.h bin/deploy
    tools/mytest.cpp tools/results/run1.json saved/Makefile saved/config.h Testing/notes.txt`.replace(
      /\S+/g,
      `${binary}/$&`
    )
})

/** FetchContent clones a dependency into the build folder, and people edit it there. */
const withClone = (project: Project): Project => ({
  ...project,
  sources: {
    ...project.sources,
    "CMakeLists.txt": `${project.sources["CMakeLists.txt"]}include(FetchContent)
      FetchContent_Declare(dep GIT_REPOSITORY \${CMAKE_SOURCE_DIR}/../dep GIT_TAG main)
      FetchContent_MakeAvailable(dep)\n`,
    "../dep/CMakeLists.txt": cmakeLists("project(dep C)", "add_library(dep dep.c)"),
    "../dep/dep.c": "int dep(void) { return 1; }\n"
  },
  prepare: "cd ../dep; git init -b main; git add .; git commit -m dep",
  planted: "build/_deps/dep-src/fix.patch build/_deps/notes.md"
})

const node = (install: string): Project => ({
  sources: {
    "package.json": JSON.stringify({
      name: "app",
      dependencies: { "@sindresorhus/is": "4.6.0", debug: "4.3.4", ms: "2.0.0", semver: "6.3.1" }
    })
  },
  build: `${install}; node -e 'require("debug"); require("@sindresorhus/is")'; node_modules/.bin/semver 1.0.0`,
  folders: ["node_modules"],
  planted: `mine/index.js mine/package.json @sindresorhus/mine/package.json shim.js NOTES.md .env
    .patches/debug.patch`.replace(/\S+/g, "node_modules/$&"),
  prunes: true
})

const framework = (
  folder: string,
  dependencies: object,
  build: string,
  sources: Project["sources"]
): Project => ({
  sources: { "package.json": JSON.stringify({ name: "app", type: "module", dependencies }), ...sources },
  build: `npm install; ${build}`,
  folders: [folder, "node_modules"],
  planted: `${folder}/notes.md ${folder}/reports/bundle.json`,
  prunes: true
})

const JAVA = {
  "src/main/java/app/App.java": "package app; public class App { public static void main(String[] args) {} }",
  "src/main/resources/app.properties": "name=app\n"
}

/** These are checked on every run. */
export const usual: Readonly<Record<string, Project>> = {
  make: cmake("Unix Makefiles"),
  ninja: cmake("Ninja"),
  preset: cmake("Ninja", "build/debug"),
  fetch: withClone(cmake("Unix Makefiles")),
  cargo: {
    sources: {
      "Cargo.toml": `[package]\nname = "my-game"\nversion = "0.1.0"\nedition = "2021"\n
        [lib]\nname = "engine"\ncrate-type = ["rlib", "cdylib"]\n`,
      "build.rs": "fn main() {}",
      "src/main.rs": "fn main() {}",
      "src/lib.rs": "pub fn run() {}",
      "examples/demo.rs": "fn main() {}",
      "tests/play.rs": "#[test] fn play() {}"
    },
    build:
      "cargo build --offline --all-targets; cargo test --offline --release --tests; target/debug/my-game",
    folders: ["target"],
    planted: `debug/saves/slot1.ron debug/my-game.toml debug/libsteam.so debug/script.d debug/examples/out.png
      release/my-game-v1 deploy/keypair.json experiments/build/notes notes`.replace(/\S+/g, "target/$&")
  },
  maven: {
    sources: {
      ...JAVA,
      "src/test/java/app/AppTest.java":
        "package app; public class AppTest { @org.junit.Test public void runs() {} }",
      "pom.xml": `<project><modelVersion>4.0.0</modelVersion>
        <groupId>app</groupId><artifactId>app</artifactId><version>1.0</version>
        <properties><maven.compiler.source>11</maven.compiler.source><maven.compiler.target>11</maven.compiler.target></properties>
        <dependencies><dependency>
          <groupId>junit</groupId><artifactId>junit</artifactId><version>4.x</version><scope>test</scope>
        </dependency></dependencies></project>`
    },
    // Debian's own repository has the plugins, so Maven needs no network.
    prepare: "cp -rs /usr/share/maven-repo ../repository",
    build: "mvn --offline -Dmaven.repo.local=../repository package; java -cp target/app-1.0.jar app.App",
    folders: ["target"],
    planted: `app-0.9.jar app-1.0-patched.jar run.sh dev.mv.db classes/local.properties classes/app.sqlite
      uploads/photo.jpg logs/app.log`.replace(/\S+/g, "target/$&")
  },
  npm: node("npm install"),
  "npm-without-lock": node("npm install --no-package-lock"),
  pnpm: node("npx --yes pnpm@10.34.10 install"),
  yarn: node('npx --yes yarn@1.22.22 install --registry "$(npm config get registry)"')
}

/** These are slow, or need more tools. They are checked only when they are named. */
export const others: Readonly<Record<string, Project>> = {
  "fetch-ninja": withClone(cmake("Ninja")),
  "pnpm-hoisted": node("npx --yes pnpm@10.34.10 install --node-linker=hoisted"),
  "pnpm-without-lock": node("npx --yes pnpm@10.34.10 install --no-lockfile"),
  "npm-6": node("npx --yes npm@6.14.18 install"),
  bun: node("npx --yes bun@1.5.0 install"),
  next: framework(".next", { next: "16.5.2", react: "19", "react-dom": "19" }, "npx next build", {
    "pages/index.js": "export default function Page() { return <p>page</p> }"
  }),
  nuxt: framework(".nuxt", { nuxt: "4.7.1" }, "npx nuxt build; npx nuxt prepare", {
    "app.vue": "<template><p>page</p></template>"
  }),
  sveltekit: framework(".svelte-kit", { "@sveltejs/kit": "3.5.3" }, "npx vite build", {
    "vite.config.js":
      'import { sveltekit } from "@sveltejs/kit/vite"\nexport default { plugins: [sveltekit()] }',
    "src/app.html": "%sveltekit.head%<div>%sveltekit.body%</div>",
    "src/routes/+page.svelte": "<p>page</p>"
  }),
  gradle: {
    sources: {
      ...JAVA,
      "build.gradle": 'apply plugin: "application"\nmainClassName = "app.App"\nversion = "1.0"'
    },
    build: "gradle --offline --no-daemon -g ../home build installDist; build/install/app/bin/app",
    folders: ["build", ".gradle"],
    planted:
      "build/libs/world.dat build/libs/app-patched.jar build/scripts/ship.sh .gradle/gradle.properties",
    prunes: true
  },
  cabal: {
    sources: {
      "app.cabal":
        "name: app\nversion: 1\nbuild-type: Simple\nexecutable app\n  main-is: Main.hs\n  build-depends: base\n",
      "Main.hs": "main = return ()\n",
      "../home/config": ""
    },
    build: "CABAL_DIR=$PWD/../home cabal run --offline",
    folders: ["dist-newstyle"],
    planted: "dist-newstyle/TODO dist-newstyle/profiles/app.prof"
  },
  composer: {
    sources: {
      "composer.json": JSON.stringify({
        repositories: [{ "packagist.org": false }, { type: "path", url: "lib", options: { symlink: false } }],
        require: { "acme/lib": "1.0" }
      }),
      "lib/composer.json": JSON.stringify({ name: "acme/lib", version: "1.0", bin: ["tool"] }),
      "lib/tool": "#!/bin/sh\n"
    },
    build: "COMPOSER_ALLOW_SUPERUSER=1 composer install; php vendor/autoload.php",
    folders: ["vendor"],
    planted: "vendor/acme/legacy/composer.json vendor/bin/deploy vendor/patch.php"
  }
}
