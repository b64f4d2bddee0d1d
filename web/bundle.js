// Puts the page, its worker, the WebAssembly module and the examples into dist/index.html.
// `build` runs this, once it has made the module.

import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { initSync, Toolchain } from "./target/bound/cmc_wasm.js";

const MOST_BYTES = 5_000_000;
const EXAMPLE_FOLDERS = ["../programs", "examples"];

process.chdir(import.meta.dirname);

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");

/** A file with all that it imports, as one text. @type {(entry: string) => Promise<string>} */
async function bundle(entry) {
  // A page that is opened from a disk cannot start a worker that is a module.
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    write: false,
  });
  return outputFiles[0].text;
}

/** Each program, with the input and the arguments that lie beside it. @param {string[]} extensions */
function examples(extensions) {
  const found = [];
  for (const folder of EXAMPLE_FOLDERS) {
    for (const name of readdirSync(folder).sort()) {
      if (!extensions.includes(extname(name).slice(1))) continue;
      /** @type {(extension: string) => string} */
      const beside = (extension) => {
        const path = join(folder, name.replace(/\w+$/, extension));
        return existsSync(path) ? read(path) : "";
      };
      const source = read(join(folder, name));
      found.push({ name, source, input: beside("in"), arguments: beside("args").trim() });
    }
  }
  return found;
}

/** The licences of the packages in the page, which ask to be passed on with them. */
function licences() {
  const { packages } = JSON.parse(read("package-lock.json"));
  const texts = [];
  for (const [folder, { dev }] of Object.entries(packages)) {
    if (folder && !dev)
      texts.push(`${folder.replace("node_modules/", "")}\n${read(`${folder}/LICENSE`)}`);
  }
  return texts.join("\n");
}

const module = readFileSync("target/bound/cmc_wasm_bg.wasm");
initSync({ module });
/** @type {[title: string, extensions: string[]][]} */
const languages = JSON.parse(Toolchain.create().answer('"languages"'));
const bundled = {
  languages,
  examples: examples(languages.flatMap(([, extensions]) => extensions)),
  worker: await bundle("page/worker.js"),
  module: gzipSync(module, { level: 9 }).toString("base64"),
  licences: licences(),
};
const [script, style] = [await bundle("page/main.js"), await bundle("page/playground.css")];

const parts = {
  // Only this very script may run, so no text that gets into the page can become one.
  "script-src 'self'": `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
  '<link rel="stylesheet" href="playground.css">': `<style>${style}</style>`,
  // With no `<` in it, the data cannot end its element or open a comment.
  'id="bundled">': `id="bundled">${JSON.stringify(bundled).replaceAll("<", "\\u003c")}`,
  ' src="main.js">': `>${script}`,
};
let html = read("page/index.html");
for (const [place, text] of Object.entries(parts)) {
  if (!html.includes(place)) throw new Error(`page/index.html lacks ${place}`);
  html = html.replace(place, () => text);
}

const bytes = Buffer.byteLength(html);
if (bytes > MOST_BYTES) throw new Error(`the page has ${bytes} bytes, and may have ${MOST_BYTES}`);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.new", html);
renameSync("dist/index.new", "dist/index.html");
console.log(`wrote web/dist/index.html (${(bytes / 1e6).toFixed(2)} MB)`);
