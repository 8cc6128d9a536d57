import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { link, patched } from "../../support/trees.ts"
import { clean, inMemory, named, node, tracking, under } from "./support.ts"

it.effect.each([
  ["Users/a/AppData/Local/Programs/editor"],
  ["Users/a/Library/Application Support/editor"],
  ["Users/a/Library/pnpm/global"],
  ["Program Files (x86)/editor"],
  ["homebrew/Cellar/tool/1/libexec"],
  ["scoop/apps/tool", "scoop/shims/tool"],
  ["go/pkg/mod/example.com/tool", "go/pkg/mod/cache/lock"],
  ["editor/resources/app", "editor/resources.pak"],
  ["opt/tool", "sbin/init"]
])("software installed in %s is not searched", ([home, sign = "file"]) =>
  Effect.map(clean("/r"), ({ gone }) => expect(gone).toEqual([])).pipe(
    inMemory({ ...under(home, node), ...named(sign) })
  )
)

it.effect.each(["code/Library", "app/resources/js", "opt/tool", "game/mod"])(
  "a project in %s is found",
  (path) =>
    Effect.map(clean("/r"), ({ gone }) => expect(gone).toEqual([`${path}/node_modules`])).pipe(
      inMemory(under(path, node))
    )
)

it.effect.each([
  ["src/résumé".normalize("NFD"), "src/résumé".normalize("NFC")],
  ["한국어".normalize("NFC"), "한국어".normalize("NFD")],
  ["École", "école"],
  ["APP", "app"]
])("a folder is tracked if the disk has %s and git has %s", ([disk, index]) =>
  Effect.map(clean("/r"), (result) =>
    expect(result).toEqual({ gone: [`${disk}é/node_modules`], kept: [`${disk}/node_modules Tracked`] })
  ).pipe(
    inMemory(
      { ".git/": "", ...under(disk, node), ...under(`${disk}é`, node) },
      tracking(`${index}/node_modules/a`)
    )
  )
)

const listing = (name, type) =>
  patched((fs) => ({
    readDirectoryEntries: (path) =>
      Effect.map(fs.readDirectoryEntries(path), (all) =>
        all.map((it) => (it.name === name ? { ...it, type } : it))
      )
  }))

it.effect("nothing goes through a junction that is listed as a folder", () =>
  Effect.map(listing("odd", "Directory")(clean("/r/p")), ({ gone }) => expect(gone).toEqual([])).pipe(
    inMemory({ ...under("elsewhere", node), "p/odd": link("../elsewhere") })
  )
)

it.effect.each([
  ["node_modules", "node_modules/x"],
  ["odd", "node_modules/odd/x"]
])("a junction at %s that only the listing calls a link keeps the folder", ([name, file]) =>
  Effect.map(listing(name, "SymbolicLink")(clean("/r")), (result) =>
    expect(result).toEqual({ gone: [], kept: ["node_modules Link"] })
  ).pipe(inMemory(named(`package.json ${file}`)))
)
