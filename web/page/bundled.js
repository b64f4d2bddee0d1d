// What `web/build` has put in the page, beside its script.

import { byId } from "#panes/dom.js";

/**
 * @typedef {object} Bundled
 * @property {[title: string, extensions: string[]][]} languages The first is the default.
 * @property {{name: string}[]} examples Each is a program, without its options.
 * @property {string} worker Its script.
 * @property {string} module The WebAssembly module, gzipped, in base 64.
 * @property {string} licences
 */

/** @type {Bundled} */
export const bundled = JSON.parse(byId("bundled").textContent ?? "");
