// Tests the page of `cmc grade --html` in headless Chromium.
// CMC names the compiler.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, root } from "./browser.js";

const cmc = process.env.CMC ?? join(root, "target/debug/cmc");
const folder = mkdtempSync(join(tmpdir(), "cmc-grade-"));
const MARKUP = "<img src=x onerror=alert(1)>";

// The cases are assembly under another extension, so `cat` is a right compiler.
const files = {
  "cases/one.x": "pushi 1 writei",
  "cases/one.out": "1",
  "cases/text.x": 'pushs "a" writes',
  "cases/text.out": "a",
  "José/cmc-toolchain.toml": "compile = 'cat'",
  "slow/cmc-toolchain.toml": "compile = ['sed', 's/^/nop /']",
  [`${MARKUP}/cmc-toolchain.toml`]: `compile = ['sed', 's/"a"/"${MARKUP}"/']`,
  "broken/cmc-toolchain.toml": "build = 'false'\ncompile = 'cat'",
};
for (const [name, contents] of Object.entries(files)) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), contents);
}
const students = ["slow", "José", MARKUP, "broken"];
spawnSync(cmc, ["grade", "cases", ...students, "--html", "page.html"], { cwd: folder });

const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});
const page = await browser.newPage();
const requests = [];
page.on("request", (request) => requests.push(request.url()));
const address = pathToFileURL(join(folder, "page.html")).href;
await page.goto(address);

const rows = (section) =>
  page.$$eval(`#${section} tbody tr`, (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent.trim()).join(" | ")),
  );

test("it shows students by cases, and their text stays text", async () => {
  assert.deepEqual(await rows("matrix"), [
    "slow | 2 | 100 | ✓ | ✓",
    "José | 2 | 100 | ✓ | ✓",
    `${MARKUP} | 1 | 50 | ✓ | ✗`,
    "broken | 0 | 0 | ✗ | ✗",
  ]);
  assert.equal(await page.locator("img, script").count(), 0);
  assert.deepEqual(requests, [address]);
});

test("a failure leads to its diff", async () => {
  await page.locator("#matrix .failed a").first().click();
  assert.equal(await page.locator(":target .printed").textContent(), `+ ${MARKUP}  (no line end)`);
});

test("it lists the hardest cases, and ranks by right runs and then steps", async () => {
  const hardest = "text.x | 1 of 3 | the output (+) differs from text.out (-)";
  assert.deepEqual(await rows("hardest"), [hardest]);
  const ranking = ["1 | José | 2 | 4", "2 | slow | 2 | 6", `3 | ${MARKUP} | 1 | 2`];
  assert.deepEqual(await rows("ranking"), ranking);
});
