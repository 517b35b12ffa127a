// Runs one of the site's modules, away from the page. It asks for nothing but the site's own files.

/** @type {Record<string, (...values: unknown[]) => unknown> | undefined} */
let functions;
let panic = "";

Object.assign(globalThis, {
  /** The library needs a series or its weights at once, and a worker may wait. @param {string} path */
  tszooFetch(path) {
    const request = new XMLHttpRequest();
    request.open("GET", new URL(path, import.meta.url), false);
    request.responseType = "arraybuffer";
    request.send();
    if (request.status !== 200) throw new Error(`${path} could not be fetched`);
    return new Uint8Array(request.response);
  },
  /** @param {string} message */
  tszooPanic(message) {
    panic = message;
  },
  /** @param {number} done @param {number} all */
  tszooProgress(done, all) {
    postMessage({ progress: [done, all] });
  },
});

addEventListener("message", async ({ data: { module, name, values } }) => {
  try {
    if (functions === undefined) {
      const loaded = await import(`./modules/${module}.js`);
      await loaded.default();
      functions = loaded;
    }
    postMessage({ result: functions?.[name](...values) });
  } catch (error) {
    // Rust's own errors come as text. After anything else, the module cannot be trusted.
    const isFatal = typeof error !== "string";
    postMessage({ error: isFatal ? `it stopped unexpectedly (${panic || error})` : error, isFatal });
  }
});
