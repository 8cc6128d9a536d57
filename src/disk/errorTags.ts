/** Maps Node's error codes to `PlatformError` tags, so that our `FileSystem` layers fail as Node's layer does. */
import type { SystemErrorTag } from "effect/PlatformError"

const TAGS: Partial<Record<string, SystemErrorTag>> = {
  EACCES: "PermissionDenied",
  EBUSY: "Busy",
  EEXIST: "AlreadyExists",
  EISDIR: "BadResource",
  ELOOP: "BadResource",
  ENOENT: "NotFound",
  ENOTDIR: "BadResource",
  ENOTEMPTY: "DirectoryNotEmpty",
  EPERM: "PermissionDenied"
}

/** Returns the tag that `NodeFileSystem` uses for an error with this `code`. */
export const tagOf = (code: string): SystemErrorTag => TAGS[code] ?? "Unknown"
