// A worker with the toolchain in it, as the page calls it. It can be ended at any moment, which
// is how the page gets out of a stack overflow, a full memory, or work that takes too long.

import { bundled } from "./bundled.js";
import { fromBase64 } from "./link.js";

/** @typedef {import("./worker.js").Services} Services */

const script = URL.createObjectURL(new Blob([bundled.worker], { type: "text/javascript" }));

/** It is compiled once, for all the workers. */
const module = (async () => {
  const packed = new Blob([fromBase64(bundled.module)]).stream();
  const bytes = await new Response(
    packed.pipeThrough(new DecompressionStream("gzip")),
  ).arrayBuffer();
  return WebAssembly.compile(bytes);
})();

/** Why a call got no result. */
export class Failure extends Error {
  /**
   * @param {string} message
   * @param {"stack" | "memory"} [lacking] What the worker ran out of, if that was the cause.
   */
  constructor(message, lacking) {
    super(message);
    this.lacking = lacking;
  }
}

export class Remote {
  constructor() {
    this.isEnded = false;
    /** The calls that wait for their answers, which come in order. */
    this.waiting =
      /** @type {{resolve: (result: any) => void, reject: (error: Error) => void}[]} */ ([]);
    this.worker = new Worker(script);
    this.ready = module.then((compiled) => this.worker.postMessage(compiled));
    this.worker.addEventListener("message", ({ data }) => {
      const call = this.waiting.shift();
      if ("result" in data) call?.resolve(data.result);
      else call?.reject(new Failure(data.failure, data.lacking));
    });
    this.worker.addEventListener("error", ({ message }) => this.end(message));
  }

  /**
   * @template {keyof Services} Name
   * @param {Name} service
   * @param {Parameters<Services[Name]>[0]} argument
   * @returns {Promise<ReturnType<Services[Name]>>}
   */
  async call(service, argument) {
    await this.ready;
    if (this.isEnded) throw new Failure("the worker has ended");
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.worker.postMessage({ service, argument });
    });
  }

  /** One of the requests of src/tools/playground. @type {(request: unknown) => Promise<any>} */
  async request(request) {
    return JSON.parse(await this.call("answer", request));
  }

  end(reason = "the worker has ended") {
    this.isEnded = true;
    this.worker.terminate();
    for (const { reject } of this.waiting.splice(0)) reject(new Failure(reason));
  }
}
