/** File and folder names that call for caution. A match can only prevent a deletion. It never causes one. */

/** Joins fragments of a regular expression that are separated by spaces: `a b` becomes `(a|b)`. */
const oneOf = (words: string) => `(${words.split(/\s+/).join("|")})`

/** The names that make a folder the top of a repository. */
export const REPOSITORY_NAMES: ReadonlyArray<string> = [".git", ".hg", ".jj", ".svn"]

/**
 * Names that can mean either build output or a folder of the user's own files. The doc comment of `Rule.proofs` lists
 * them for users.
 */
export const AMBIGUOUS_NAME: RegExp = new RegExp(
  `^${oneOf(`\\.build binaries bin build builds cache data debug deps dist gen generated intermediate lib library
    log logs obj out output packages pods public release target temp tmp vendor`)}$`,
  "i"
)

const irreplaceable = [
  // Keys, certificates and secrets.
  `.*\\.${oneOf("jks keystore bks p8 p12 pfx pem key ppk snk gpg kdbx mobileprovision provisionprofile env")}`,
  // Databases. `App.dll.mdb` is not one: it holds Mono's debug symbols.
  `.*\\.${oneOf("db db3 sqlite sqlite3 s3db duckdb mdf ldf (?<!(dll|exe)\\.)mdb accdb litedb realm hive rdb")}`,
  // Mnesia's tables, Terraform's state and saved games.
  `.*\\.${oneOf("dcd tfstate tfstate\\.backup sav save")}`,
  // Key pairs, SSH keys, `.env.*` files, and Erlang's shared secret `COOKIE`.
  ".*keypair.*\\.json|id_(rsa|dsa|ecdsa|ed25519)|\\.env\\..*|COOKIE",
  // These mark the data folders of PostgreSQL, MySQL, MongoDB, Mnesia and Derby.
  "PG_VERSION|ibdata1|WiredTiger|schema\\.DAT|service\\.properties",
  // Symbol maps, which are needed to read the crash reports of a shipped app.
  "mapping\\.txt|app\\..*\\.symbols"
]

/** Keys, databases and saved state. Even if a tool wrote such a file, rebuilding will not bring it back. */
export const IRREPLACEABLE_NAME: RegExp = new RegExp(`^(${irreplaceable.join("|")})$`, "is")
