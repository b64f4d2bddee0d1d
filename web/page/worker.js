// The worker, which holds the WebAssembly module, so that nothing it does can freeze the page.
// Its first message is the compiled module. Each later one calls one of the `services`.

import { Sketch } from "#panes/sketch.js";
import { initSync, Toolchain } from "../target/bound/cmc_wasm.js";

/** How long a program runs before the worker looks at its messages again, in milliseconds. */
const TURN = 25;

/** @type {Toolchain} */
let toolchain;

/** The requests are those of src/tools/playground. @type {(request: unknown) => any} */
const request = (request) => JSON.parse(toolchain.answer(JSON.stringify(request)));

/** @type {(question: unknown) => any} */
const ask = (question) => request({ run: { ask: question } });

/** The machine where it stands. @type {(frameCount: number) => import("#panes/sketch.js").Memory} */
function memory(frameCount) {
  const frames = new Map();
  return {
    frameCount,
    frame(depth) {
      if (!frames.has(depth)) frames.set(depth, ask({ frame: depth }));
      return frames.get(depth);
    },
    length: (area) => ask({ length: area }),
    read: (area, index) => ask({ cell: [area, index] }),
    written: (area, start, end) => ask({ changed: [area, start, end] }),
    blocks: () => ask("blocks"),
    writtenBlock: () => ask("changedBlock"),
  };
}

const services = {
  /** The answer stays JSON, which the page parses faster than it would receive objects. */
  answer: (/** @type {unknown} */ request) => toolchain.answer(JSON.stringify(request)),

  decode: (/** @type {Uint8Array} */ bytes) => Toolchain.decode(bytes),

  /**
   * Obeys a command, lets the program run for one turn, and says where it has got to.
   * @param {{command: unknown, unfolded: string}} order
   * @returns {import("#panes/player.js").Moment}
   */
  move({ command, unfolded }) {
    const deadline = performance.now() + TURN;
    let state = request({ run: command });
    while (state === "running" && performance.now() < deadline) state = request({ run: "advance" });
    const moment = ask("moment");
    if (state === "running") return { ...moment, memory: null };
    const sketch = new Sketch(memory(moment.frameCount), unfolded);
    return { ...moment, memory: { stack: sketch.stack(), heap: sketch.heap() } };
  },
};

/** @typedef {typeof services} Services */

/**
 * What the module ran out of, if that is why it failed. Browsers differ in their words for it.
 * @param {Error} error
 * @returns {"stack" | "memory" | undefined}
 */
function lackOf(error) {
  // The module's own stack lies at the bottom of its memory, so overflowing it is out of bounds.
  if (/call stack|recursion|out of bounds/i.test(error.message) && error.name !== "Error")
    return "stack";
  // Rust aborts when it is refused memory. A panic is thrown as a plain `Error` instead.
  if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) return "memory";
  return undefined;
}

/** @type {(call: {service: keyof Services, argument: any}) => void} */
function serve({ service, argument }) {
  try {
    postMessage({ result: services[service](argument) });
  } catch (thrown) {
    const error = /** @type {Error} */ (thrown);
    postMessage({ failure: error.message, lacking: lackOf(error) });
  }
}

addEventListener("message", ({ data }) => {
  if (toolchain) return serve(data);
  initSync({ module: data });
  toolchain = Toolchain.create();
});
