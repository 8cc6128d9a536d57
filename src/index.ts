export * as Writer from "./services/Writer.ts"
