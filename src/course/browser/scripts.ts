/** Loads the site's larger scripts when they are first needed. */
import { element } from "./dom.ts"

/**
 * Runs a script by adding a `<script>` element to the page.
 *
 * The site loads data this way too, because a page on `file://` cannot use `fetch`. `web/assets.ts` wraps each data
 * file in a script that dispatches the data in a `text` event. The promise resolves to that data, or to "" for an
 * ordinary script.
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

/**
 * Loads a worker's code, and returns a blob URL from which `new Worker` can start it. A page on `file://` cannot start
 * a worker from a file, so the code is shipped as one of the wrapped data files.
 */
export const loadWorker = async (src: string): Promise<string> =>
  URL.createObjectURL(new Blob([await loadScript(src)], { type: "text/javascript" }))
