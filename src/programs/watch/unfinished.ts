/**
 * Recognises the temporary files of downloads, editors and sync tools, and those tools' state files. `Watch` skips
 * them, because it would otherwise pass half a file to its handler, or break the program that is writing the file.
 */
import type { DirectoryEntry, File } from "effect/FileSystem"
import type { Selection } from "../../walk/Walk.ts"

interface NamePatterns {
  /** Extensions of temporary files. A filter that names one, such as `--ext part`, still gets those files. */
  readonly extensions?: ReadonlyArray<string>
  /** Names of temporary files. */
  readonly files?: RegExp
  /** Ordinary names, which count as temporary only if the file is empty. */
  readonly empty?: RegExp
  /** Folders that are passed over with all their contents. */
  readonly folders?: RegExp
}

const PATTERNS_BY_PROGRAM: Record<string, NamePatterns> = {
  "Chrome and Edge": {
    extensions: ["crdownload", "crswap"],
    files: /^\.(com\.google\.Chrome|org\.chromium\.Chromium|com\.microsoft\.Edge|com\.brave\.Browser)\.\w{6}$/
  },
  "Firefox, KDE, Transmission": { extensions: ["part"] },
  Safari: { extensions: ["download"], folders: /\.download$/ },
  Opera: { extensions: ["opdownload"] },
  "aria2, qBittorrent, µTorrent, Free Download Manager": {
    extensions: ["aria2", "!qb", "!ut", "fdmdownload"]
  },
  "yt-dlp": { extensions: ["ytdl"], files: /\.part-Frag\d+$/ },
  "gcloud, AzCopy": { extensions: ["gstmp"], files: /^\.azDownload-/ },
  // `isRsyncTemporary` recognises rsync's files.
  rsync: { folders: /^\.(~tmp~|rsync-(partial|tmp))$/ },
  rclone: { extensions: ["partial"], folders: /^\.partial$/ },
  WinSCP: { extensions: ["filepart"] },
  "lftp, ProFTPD, Pure-FTPd": { files: /^\.in\.|^\.pureftpd-/ },
  // Vim's swap files end in `.swa` to `.swp`. The lookbehind leaves out Flash's `.swf`. `4913` is Vim's write test.
  Vim: { extensions: ["swp", "swo", "swx"], files: /^\..+\.sw[a-p]$(?<!\.swf)/, empty: /^4913$/ },
  Emacs: { files: /^\.#|^#.+#$|~$/ },
  JetBrains: { files: /___jb_(tmp|old|bak)___$/ },
  "GNOME, Kate": { extensions: ["kate-swp"], files: /^\.goutputstream-\w{6}$/ },
  "Microsoft Office, Syncthing, Unison and many more": { extensions: ["tmp"], files: /^~\$|^\.~WR[A-Z]\d+$/ },
  LibreOffice: { files: /^\.~lock\..+#$/ },
  "macOS programs": { files: /\.sb-[\da-f]{8}-\w{6}$/, folders: /\.sb-[\da-f]{8}-\w{6}$|^\.TemporaryItems$/ },
  Syncthing: { files: /^\.stignore$/, folders: /^\.st(folder|versions)$/ },
  Unison: { folders: /\.unison\.tmp$/ },
  "Nextcloud, ownCloud": {
    files: /^\..+\.~[\da-f]{1,8}$|^\.(_?sync_\w+|csync_journal)\.db|^\.(own|next)cloudsync\.log/
  },
  Dropbox: { files: /^\.dropbox(\.attr)?$/, folders: /^\.dropbox\.cache$/ },
  "Google Drive": { folders: /^\.tmp\.drive(up|down)load$/ },
  iCloud: { extensions: ["icloud"] },
  Resilio: {
    extensions: ["!sync", "syncpart", "synctemp", "rsls"],
    files: /\.rsls[a-z]$/,
    folders: /^\.sync$/
  }
}

const PATTERNS = Object.values(PATTERNS_BY_PROGRAM)
const EXTENSIONS = new Set(PATTERNS.flatMap(({ extensions }) => extensions ?? []))

/** The last extension, in lower case and without its dot: `part` for `a.zip.PART`. It is empty if there is none. */
const extensionOf = (name: string) => /\.([^.]+)$/.exec(name)?.[1]?.toLowerCase() ?? ""

/** Six-character endings that people give to hidden files. rsync's random characters almost never spell one. */
const COMMON_ENDINGS = new Set(
  `backup base64 before bundle client common config custom deploy docker dotenv global golden hidden laptop latest
   legacy master office online pickle public python remote review sample schema script secret secure server shadow
   shared source sqlite stable staged stored stripe system tokens ubuntu update vercel worker`.split(/\s+/)
)

/**
 * rsync writes to a private file (one that only its owner may read) named `.NAME.XXXXXX`. Ordinary files have such
 * names too, so the last six characters decide:
 *
 * - One of the `COMMON_ENDINGS`, as in `.env.backup`: the file is not rsync's.
 * - Another word or a number, as in `.log.202401`: the file is rsync's only if it is private.
 * - Anything else, as in `.a.csv.x7Kq2P`: the file is rsync's.
 */
const isRsyncTemporary = (name: string, { mode }: File.Info) => {
  if (!/^\..+\.[a-z\d]{6}$/is.test(name) || COMMON_ENDINGS.has(extensionOf(name))) return false
  const isPrivate = (mode & 0o077) === 0
  // Endings that look like a word or a number include `Report`, `prod01` and `202401`.
  return isPrivate || !/\.([A-Z]?[a-z]+|[a-z]{4,}\d+|\d+)$/.test(name)
}

/**
 * The final names that a folder's unfinished files may get: `a.zip` for `a.zip.part`. Firefox inserts 8 random
 * characters into its names, so `b.x_Y-1234.zip.part` may also become `b.zip`.
 */
const finalNamesOf = (entries: ReadonlyArray<DirectoryEntry>) =>
  new Set(
    entries.flatMap(({ name }) => {
      if (!EXTENSIONS.has(extensionOf(name))) return []
      const parts = name.split(".").slice(0, -1)
      const withoutRandomPart = parts.flatMap((part, index) =>
        index > 0 && part.length === 8 ? [parts.toSpliced(index, 1)] : []
      )
      return [parts, ...withoutRandomPart].map((nameParts) => nameParts.join("."))
    })
  )

export const isUnfinishedFolder = (name: string): boolean =>
  PATTERNS.some(({ folders }) => folders?.test(name))

/**
 * Returns a function that tells whether a file in one folder is unfinished. It needs all the folder's `entries`,
 * because an empty file may be reserving the name of a download beside it. Extensions that the filters name, as in
 * `extensions: ["part"]` or `include: ["*.part"]`, do not count as unfinished.
 */
export const unfinishedTestFor = (
  entries: ReadonlyArray<DirectoryEntry>,
  { extensions = [], include = [] }: Selection
): ((name: string, info: File.Info) => boolean) => {
  const requestedExtensions = new Set([...extensions.map((ext) => `.${ext}`), ...include].map(extensionOf))
  const finalNames = finalNamesOf(entries)
  // aria2 writes under the final name, and keeps a control file beside it until it is done.
  const controlFiles = new Set(entries.map(({ name }) => name).filter((name) => name.endsWith(".aria2")))
  return (name, info) => {
    const extension = extensionOf(name)
    if (EXTENSIONS.has(extension)) return !requestedExtensions.has(extension)
    if (PATTERNS.some(({ files }) => files?.test(name)) || controlFiles.has(`${name}.aria2`)) return true
    if (isRsyncTemporary(name, info) && !requestedExtensions.has(extension)) return true
    const isEmpty = Number(info.size) === 0
    return isEmpty && (finalNames.has(name) || PATTERNS.some(({ empty }) => empty?.test(name)))
  }
}
