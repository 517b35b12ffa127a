// Calls a module's functions in a worker, which starts when it is first needed, and again after a stop or a panic.

/** A call was cut short on purpose. */
export class Stopped extends Error {}

export class Runner {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((error: Error) => void) | undefined} */
  #abandon;
  #module;

  /** @param {string} module The name of its chapter. */
  constructor(module) {
    this.#module = module;
  }

  /**
   * Calls a function that gives text. A call that is still running is stopped.
   * @param {string} name
   * @param {unknown[]} values
   * @param {(done: number, all: number) => void} onProgress
   * @returns {Promise<string>}
   */
  call(name, values, onProgress = () => {}) {
    this.stop();
    const worker = (this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" }));
    return new Promise((resolve, reject) => {
      this.#abandon = reject;
      worker.onerror = () => this.#end(new Error("its code could not be loaded"));
      worker.onmessage = ({ data }) => {
        if (worker !== this.#worker) return;
        if (data.progress) return onProgress(data.progress[0], data.progress[1]);
        if (data.isFatal) return this.#end(new Error(data.error));
        this.#abandon = undefined;
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.result);
      };
      worker.postMessage({ module: this.#module, name, values });
    });
  }

  /** Ends any call that is running, which then fails with `Stopped`. */
  stop() {
    if (this.#abandon !== undefined) this.#end(new Stopped());
  }

  /** @param {Error} error */
  #end(error) {
    this.#worker?.terminate();
    this.#abandon?.(error);
    this.#worker = this.#abandon = undefined;
  }
}
