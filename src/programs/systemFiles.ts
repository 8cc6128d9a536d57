/**
 * The files and folders that operating systems, file managers and network storage devices leave among a person's own
 * files, such as `.DS_Store`. `watch` ignores such files, and `clean` needs to tell them from a person's files.
 *
 * They are recognised by name alone, in any letter case. All the names are checked on every operating system, because a
 * Mac, for example, may write to a folder that Linux shares.
 */

/** Builds a test for a whole name. A pattern may use the wildcards `*` and `?`, and `|` between names. */
const nameMatcher = (...patterns: ReadonlyArray<string>) => {
  const source = patterns.join("|").replace(/[.$+]/g, "\\$&").replaceAll("*", ".*").replaceAll("?", ".")
  const regExp = new RegExp(`^(${source})$`, "is")
  return (name: string) => regExp.test(name)
}

/**
 * True for the name of a file or folder of metadata, thumbnails or a search index. It holds nothing that a
 * person made, so it may be deleted with the folder that it describes.
 */
export const isSystemMetadata: (name: string) => boolean = nameMatcher(
  // macOS
  ".DS_Store|._*|__MACOSX|Icon\r|.localized|.LSOverride|.VolumeIcon.icns|.apdisk|.com.apple.timemachine.*",
  ".Spotlight-V100|.fseventsd|.metadata_never_index*",
  // Netatalk, which serves files to macOS
  ".AppleDouble|.AppleDB|.AppleDesktop|TheVolumeSettingsFolder|TheFindByContentFolder",
  // Windows
  "Thumbs.db|Thumbs.db:encryptable|ehthumbs*.db|thumbcache_*.db|IconCache.db|desktop.ini|*:Zone.Identifier",
  // Linux desktops
  ".directory|.thumbnails|.sh_thumbnails|.trackerignore",
  // Synology
  "@eaDir|*@SynoResource|*@SynoEAStream",
  // QNAP and Western Digital
  ".@__*|@__thumb|@Transcode|.wdmc|.wdphotos|.wd_tv"
)

/** True for the name of a place where a system keeps a person's files: trash, snapshots, recovered files and so on. */
const holdsUserFiles = nameMatcher(
  // macOS and Netatalk
  ".Trash|.Trashes|.DocumentRevisions-V100*|.MobileBackups|.HFS+ Private Directory Data*",
  "Network Trash Folder|Temporary Items",
  // Windows
  "$RECYCLE.BIN|RECYCLER|System Volume Information|FOUND.00?",
  // Linux
  ".Trash-*|lost+found",
  // A file that was deleted while it was open, on NFS, FUSE, SMB or AFP
  ".nfs????????????????????????|.nfs.????????.*|.fuse_hidden*|.smbdelete*|.afpDeleted*",
  // Synology
  "#recycle|#snapshot|@tmp|@sharebin|@sharesnap|.SynologyWorkingDirectory",
  // QNAP
  "@Recycle|@Recently-Snapshot|.@upload_cache|.streams|.Qsync",
  // Samba, NetApp, ZFS, Snapper and other file servers
  ".recycle|.recycle_bin|.Recycle.Bin|#Recycle Bin|.snapshot|~snapshot|.snapshots|.zfs"
)

/**
 * True for the name of any file or folder that a system keeps for itself: metadata, and also trash and snapshots.
 * `watch` skips them by default. To decide what may be deleted, use `isSystemMetadata` instead, because trash holds
 * a person's files.
 */
export const isSystemFile = (name: string): boolean => isSystemMetadata(name) || holdsUserFiles(name)
