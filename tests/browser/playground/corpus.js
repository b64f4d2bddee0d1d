// Runs every program of a corpus that has an output, in the built page's own worker in Chromium.
// Usage: node corpus.js CORPUS

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { launch, root } from "../browser.js";

const corpus = process.argv[2];
const browser = await launch();
const page = await browser.newPage();
await page.goto(pathToFileURL(join(root, "web/dist/index.html")).href);

// Driving the editor for each program would take minutes, so this talks to a worker directly.
const extensions = await page.evaluate(async () => {
  const bundled = JSON.parse(document.getElementById("bundled").textContent);
  const bytesOf = (base64) => Uint8Array.from(atob(base64), (it) => it.charCodeAt(0));
  const packed = new Blob([bytesOf(bundled.module)]).stream();
  const module = await new Response(packed.pipeThrough(new DecompressionStream("gzip"))).bytes();
  const worker = new Worker(URL.createObjectURL(new Blob([bundled.worker])));
  worker.postMessage(await WebAssembly.compile(module));

  const call = (service, argument) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => (data.failure ? reject(data.failure) : resolve(data.result));
      worker.postMessage({ service, argument });
    });
  const request = async (request) => JSON.parse(await call("answer", request));
  const move = (command) => call("move", { command, unfolded: "" });

  globalThis.runCase = async (options, files) => {
    const texts = {};
    for (const [key, base64] of Object.entries(files))
      texts[key] = await call("decode", bytesOf(base64));
    const { expected, ...program } = { ...options, ...texts };
    const phases = await request({ analyse: { program, withPasses: false } });
    if (!phases.isRunnable) return { expected, printed: "", error: phases.problems[0].text };
    await request({ start: program });
    let moment = await move({ go: { motion: "run", breakpoints: [] } });
    while (moment.state === "running" || moment.state === "asking") {
      moment = await move(moment.state === "asking" ? { type: null } : "advance");
    }
    return {
      expected,
      printed: await request({ run: { ask: "output" } }),
      error: moment.fault?.text,
    };
  };
  return bundled.languages.flatMap(([, extensions]) => extensions);
});

const read = (path, encoding) => (existsSync(path) ? readFileSync(path, encoding) : "");
let [passed, failed] = [0, 0];
for (const name of readdirSync(corpus, { recursive: true }).sort()) {
  const path = join(corpus, name);
  const beside = (extension) => path.replace(/\w+$/, extension);
  const command = read(join(dirname(path), "cmc-test.args"), "utf8") || "run";
  const isCase = extensions.includes(extname(path).slice(1)) && existsSync(beside("out"));
  if (!isCase || !command.startsWith("run")) continue;

  const dialect = command.match(/--dialect (\w+)/)?.[1] ?? "";
  const options = { name, extended: command.includes("--extended"), dialect };
  const paths = {
    source: path,
    input: beside("in"),
    arguments: beside("args"),
    expected: beside("out"),
  };
  const files = Object.fromEntries(
    Object.entries(paths).map(([key, it]) => [key, read(it, "base64")]),
  );
  const { expected, printed, error } = await page.evaluate(
    (it) => runCase(...it),
    [options, files],
  );
  if (printed === expected && Boolean(error) === existsSync(beside("err"))) passed++;
  else {
    failed++;
    console.log(`FAIL ${name}\n${error ?? `it printed: ${printed.slice(0, 200)}`}`);
  }
}
await browser.close();
console.log(`${passed + failed} programs in the browser: ${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
