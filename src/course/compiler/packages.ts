/** Whether a program on the page, or an answer to an exercise, can import a module. */
export const isImportable = (specifier: string): boolean =>
  /^(effect|treetell)(\/[A-Z]\w+)?$/.test(specifier) || specifier === "@effect/platform-node/NodeFileSystem"
