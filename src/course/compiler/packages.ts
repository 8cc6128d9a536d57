/**
 * Whether code in the course's editor, or an answer to an exercise, may import a module. It may import "effect",
 * "treetell", their top-level modules such as "effect/Ref", and Node's `FileSystem` layer.
 */
export const isImportable = (specifier: string): boolean =>
  /^(effect|treetell)(\/[A-Z]\w+)?$/.test(specifier) || specifier === "@effect/platform-node/NodeFileSystem"
