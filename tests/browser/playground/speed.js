// Times the built page in Chromium, for the benchmark, and prints two numbers of milliseconds:
// until a new browser shows the first example's assembly, and from a key until the panes are drawn.
// Usage: node speed.js PROGRAM.cm

import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { launch, root } from "../browser.js";

const program = process.argv[2];
const ROUNDS = 5;
/** The program is wrong after most of these keys, and right after the last. */
const TYPED = "int added;";

/** In the page: notes the time of the first drawing after each analysis is shown. */
function keepTime() {
  let since = 0;
  addEventListener("keydown", (event) => (since = event.timeStamp), { capture: true });
  globalThis.times = [];
  new MutationObserver(() => {
    if (document.body.hasAttribute("aria-busy")) return;
    requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - since)));
  }).observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
}

async function round() {
  const browser = await launch();
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  const nextTime = async () => (await page.waitForFunction(() => times.shift())).jsonValue();
  await page.addInitScript(keepTime);
  await page.goto(pathToFileURL(join(root, "web/dist/index.html")).href);
  const ready = await nextTime();

  for (const pane of "23456") await page.keyboard.press(pane);
  await page.setInputFiles("#file", program);
  await nextTime();
  await page.locator(".cm-content").focus();
  const keys = [];
  for (const key of TYPED) {
    await page.keyboard.press(key);
    keys.push(await nextTime());
  }
  const hasFollowed = await page.locator("#symbols .row", { hasText: "added" }).count();
  if (!hasFollowed) throw new Error(`the panes did not follow the typing in ${basename(program)}`);
  await browser.close();
  return { ready, keys };
}

// As in the rest of the benchmark, each figure is the least of its rounds. Of the keys, the slowest counts.
const rounds = [];
while (rounds.length < ROUNDS) rounds.push(await round());
const least = (pick) => Math.min(...rounds.map(pick));
const slowestKey = Math.max(...[...TYPED].map((_, at) => least(({ keys }) => keys[at])));
console.log(`${least(({ ready }) => ready).toFixed(0)} ${slowestKey.toFixed(0)}`);
