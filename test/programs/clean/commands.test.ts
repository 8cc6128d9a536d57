import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { Clean, MemoryFileSystem } from "../../../src/index.ts"
import { link } from "../../support/trees.ts"
import { inMemory, named } from "./support.ts"

const pom = (module) => ({ "p/pom.xml": `<project><modules><module>${module}</module></modules></project>` })
const build = (xml) => ({ "p/pom.xml": `<project><build>${xml}</build></project>` })
const built = named("p/c/pom.xml p/c/target/maven-status/x")
const mine = (folder) => named(`${folder}/pom.xml ${folder}/target/maven-status/x ${folder}/target/notes`)

const atTop = (files, options) =>
  Effect.map(Clean.plan("/r/p", { onError: () => Effect.void, ...options }), ({ commands, withheld = [] }) =>
    [...commands, ...withheld].filter(({ path }) => path === "/r/p").map(({ detail }) => detail ?? "runs")
  ).pipe(inMemory(files))

it.effect.each([
  ["only output lies below", { ...pom("c"), ...built }, { maxDepth: 1 }],
  ["a module is named by its file", { ...pom("./c/pom.xml"), ...built }],
  ["a plugin's module is no folder", pom("com.example.App")],
  ["a module is commented out", { "p/pom.xml": "<!-- <module>../c</module> -->", ...mine("c") }],
  [
    "resources have a directory",
    build("<resources><resource><directory>a</directory></resource></resources>")
  ],
  ["its output is in target", build("<outputDirectory>${project.basedir}/target/web</outputDirectory>")],
  ["its own folder is the Cabal project", named("cabal.project p/cabal.project p/Setup.hs")]
])("a command runs if %s", ([, files, options]) =>
  Effect.map(atTop(files, options), (it) => expect(it).toEqual(["runs"]))
)

it.effect.each([
  ["a kept folder lies below maxDepth", { ...pom("c"), ...mine("p/c") }, "/r/p/c/target is", { maxDepth: 1 }],
  [
    "an exclude names something below maxDepth",
    { ...pom("c"), ...built },
    "target is",
    { maxDepth: 1, exclude: ["x"] }
  ],
  ["an exclude names a module", { ...pom("c"), ...built }, "/r/p/c is", { exclude: ["c"] }],
  ["the caller's rules do not know the tool", { ...pom("c"), ...mine("p/c") }, "target is", { rules: [] }],
  [
    "a folder cannot be read",
    { ...pom("c"), "p/c/": MemoryFileSystem.failing("PermissionDenied") },
    "can be read"
  ],
  ["a module lies beside it", { ...pom("../c"), ...mine("c") }, "module ../c"],
  ["a module is hidden", { ...pom(".c"), ...mine("p/.c") }, "module .c"],
  ["a module is a link", { ...pom("c"), "p/c": link("../c"), ...mine("c") }, "module c"],
  ["a module is a variable", pom("${where}"), "module ${where}"],
  ["Maven builds in another folder", build("<directory>out</directory>"), "deletes out"],
  [
    "Maven builds in a path that leaves target",
    build("<directory>target/../out</directory>"),
    "deletes target/../out"
  ],
  [
    "its clean plugin has more to delete",
    build(
      "<plugins><plugin><artifactId>maven-clean-plugin</artifactId><directory>data</directory></plugin></plugins>"
    ),
    "deletes data"
  ],
  ["Cabal would clean further up", named("cabal.project p/Setup.hs"), "project at /r"],
  ["Cabal's folder is kept", named("p/Setup.hs p/dist-newstyle/notes.md"), "dist-newstyle is"]
])("a command is withheld if %s", ([, files, why, options]) =>
  Effect.map(atTop(files, options), (it) => expect(it).toEqual([expect.stringContaining(why)]))
)
