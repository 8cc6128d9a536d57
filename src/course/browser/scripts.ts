/** Loads the site's larger scripts when they are first needed. */
import { element } from "./dom.ts"

/**
 * Runs a script, and returns the text that the script sends in a `text` event, or "" if it sends none.
 * A page on `file://` cannot fetch a file, so `web/assets.ts` wraps data and workers' code in scripts that send them.
 */
export const loadScript = (src: string): Promise<string> =>
  new Promise((resolve, reject) => {
    const script = element("script", {
      src,
      onload: () => resolve(""),
      onerror: () => reject(new Error(`${src} could not be loaded.`))
    })
    script.addEventListener("text", (event) => event instanceof CustomEvent && resolve(String(event.detail)))
    document.head.append(script)
  })

/** Loads a worker's code, and returns a blob URL from which `new Worker` can start it. */
export const loadWorker = async (src: string): Promise<string> =>
  URL.createObjectURL(new Blob([await loadScript(src)], { type: "text/javascript" }))
