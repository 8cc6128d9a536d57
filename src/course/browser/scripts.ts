/** Loads the site's larger scripts when they are first needed. */
import { element } from "./dom.ts"

/** Runs a script. One that only carries a text hands it over in an event, and this gives that text. */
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

/** The address from which a worker can start the code that a script carries. */
export const loadWorker = async (src: string): Promise<string> =>
  URL.createObjectURL(new Blob([await loadScript(src)], { type: "text/javascript" }))
