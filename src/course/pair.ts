/**
 * Lines up a Haskell program and its Effect version in rows, so that declarations of the same name are side by side.
 * Both the site and the terminal show lessons in these rows.
 */
import { type Block, splitIntoBlocks } from "./blocks.ts"
import type { Programs, Source } from "./read.ts"

/** Haskell and Effect code to show side by side. Either side may be empty. */
export interface Row {
  /** The name that both sides declare. A row of imports, set-up or unpaired declarations has no name. */
  readonly name?: string
  readonly haskell: string
  readonly effect: string
}

/** Two whole programs as rows. */
export interface Pairing {
  readonly imports: Row
  readonly rows: ReadonlyArray<Row>
  /** The code that only sets up the demonstration, which a page folds away. */
  readonly setUp: Row
}

interface Parts {
  readonly imports: string
  readonly blocks: ReadonlyArray<Block>
  readonly setUp: string
}

/**
 * Splits a program into its imports, the blocks of declarations to read, and its set-up. The set-up is everything from
 * the comment `// Set-up` or `-- Set-up` to the end.
 */
export const takeApart = (source: Source): Parts => {
  const [code = "", ...setUp] = `${source.code}\n`.split(/^(?=(?:--|\/\/) Set-up\b)/m)
  return { ...splitIntoBlocks({ ...source, code }), setUp: setUp.join("").trim() }
}

/** A Haskell block and an Effect block that declare the same name. */
interface Match {
  readonly name: string
  readonly haskellIndex: number
  readonly effectIndex: number
}

/** Matches that are in the same order in both programs. */
type Chain = ReadonlyArray<Match>

const longest = (chains: ReadonlyArray<Chain>) =>
  chains.reduce((best, chain) => (chain.length > best.length ? chain : best), [])

/**
 * Pairs blocks by the longest common subsequence of their names, so that one declaration out of order does not
 * unpair the rest.
 */
const matchBlocks = (haskell: ReadonlyArray<Block>, effect: ReadonlyArray<Block>): Chain => {
  // For each match found so far, the longest chain that ends with that match.
  const chains: Array<Chain> = []
  for (const [haskellIndex, haskellBlock] of haskell.entries()) {
    for (const [effectIndex, effectBlock] of effect.entries()) {
      const name = haskellBlock.names.find((name) => effectBlock.names.includes(name))
      if (name === undefined) continue
      const earlierChains = chains.filter((chain) =>
        chain.every((match) => match.haskellIndex < haskellIndex && match.effectIndex < effectIndex)
      )
      chains.push([...longest(earlierChains), { name, haskellIndex, effectIndex }])
    }
  }
  return longest(chains)
}

const codeOf = (blocks: ReadonlyArray<Block>) => blocks.map((block) => block.code).join("\n\n")

export const hasCode = (row: Row): boolean => row.haskell !== "" || row.effect !== ""

/** Puts each pair of matching blocks in a named row, and the blocks between two pairs in a row without a name. */
export const pair = (programs: Programs): Pairing => {
  const haskell = takeApart(programs.haskell)
  const effect = takeApart(programs.effect)

  let haskellStart = 0
  let effectStart = 0
  /** Makes a row of the blocks that are in no row yet, up to but not including these indexes. */
  const takeRow = (haskellEnd: number, effectEnd: number): Row => {
    const row = {
      haskell: codeOf(haskell.blocks.slice(haskellStart, haskellEnd)),
      effect: codeOf(effect.blocks.slice(effectStart, effectEnd))
    }
    haskellStart = haskellEnd
    effectStart = effectEnd
    return row
  }

  const rows: Array<Row> = []
  for (const { effectIndex, haskellIndex, name } of matchBlocks(haskell.blocks, effect.blocks)) {
    const unpaired = takeRow(haskellIndex, effectIndex)
    const paired = takeRow(haskellIndex + 1, effectIndex + 1)
    rows.push(unpaired, { name, ...paired })
  }
  rows.push(takeRow(haskell.blocks.length, effect.blocks.length))
  return {
    imports: { haskell: haskell.imports, effect: effect.imports },
    rows: rows.filter(hasCode),
    setUp: { haskell: haskell.setUp, effect: effect.setUp }
  }
}
