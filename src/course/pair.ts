/** Cuts two programs into rows, so that declarations of the same name stand beside each other. */
import { type Block, splitIntoBlocks } from "./blocks.ts"
import type { Programs, Source } from "./read.ts"

/** Haskell and Effect code to show side by side. Either side may be empty. */
export interface Row {
  /** The name that both sides declare. A row without a name holds the unpaired code around the named rows. */
  readonly name?: string
  readonly haskell: string
  readonly effect: string
}

export interface Pairing {
  readonly imports: Row
  readonly rows: ReadonlyArray<Row>
  readonly setUp: Row
}

interface Parts {
  readonly imports: string
  readonly blocks: ReadonlyArray<Block>
  readonly setUp: string
}

/** A program in its three parts: imports, the declarations to read, and the set-up that is folded away. */
export const takeApart = (source: Source): Parts => {
  const [code = "", ...setUp] = `${source.code}\n`.split(/^(?=(?:--|\/\/) Set-up\b)/m)
  return { ...splitIntoBlocks({ ...source, code }), setUp: setUp.join("").trim() }
}

interface Match {
  readonly name: string
  readonly left: number
  readonly right: number
}

/**
 * Pairs blocks by the longest common subsequence of their names, so that one declaration out of order does not
 * unpair the rest.
 */
const matches = (haskell: ReadonlyArray<Block>, effect: ReadonlyArray<Block>) => {
  const longest = (chains: ReadonlyArray<ReadonlyArray<Match>>) =>
    chains.reduce((best, chain) => (chain.length > best.length ? chain : best), [])
  const chains: Array<ReadonlyArray<Match>> = []
  for (const [left, block] of haskell.entries()) {
    for (const [right, other] of effect.entries()) {
      const name = block.names.find((name) => other.names.includes(name))
      if (name === undefined) continue
      const before = chains.filter((chain) =>
        chain.every((match) => match.left < left && match.right < right)
      )
      chains.push([...longest(before), { name, left, right }])
    }
  }
  return longest(chains)
}

export const pair = ({ effect, haskell }: Programs): Pairing => {
  const [hs, ts] = [takeApart(haskell), takeApart(effect)]
  const rows: Array<Row> = []
  const at = { left: 0, right: 0 }
  const take = (left: number, right: number): Row => {
    const code = (blocks: ReadonlyArray<Block>) => blocks.map((block) => block.code).join("\n\n")
    const row = {
      haskell: code(hs.blocks.slice(at.left, left)),
      effect: code(ts.blocks.slice(at.right, right))
    }
    Object.assign(at, { left, right })
    return row
  }
  for (const { left, name, right } of matches(hs.blocks, ts.blocks)) {
    rows.push(take(left, right), { name, ...take(left + 1, right + 1) })
  }
  rows.push(take(hs.blocks.length, ts.blocks.length))
  return {
    imports: { haskell: hs.imports, effect: ts.imports },
    rows: rows.filter(hasCode),
    setUp: { haskell: hs.setUp, effect: ts.setUp }
  }
}

export const hasCode = (row: Row): boolean => row.haskell !== "" || row.effect !== ""
