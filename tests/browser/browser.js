// Headless Chromium, and ways to read the panes that both pages have.
// CHROMIUM names the browser if it is not on PATH.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";

export const root = resolve(import.meta.dirname, "../..");

export function launch() {
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    process.env.PATH.split(delimiter).map((place) => join(place, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert.ok(executablePath, "these tests need chromium on PATH");
  return chromium.launch({
    executablePath,
    // Chromium refuses to start its sandbox as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

/** Adds to `complaints` all that a page logs, throws or asks the network for. */
export function watch(page, complaints) {
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("request", (request) => {
    // A `blob:` address names something that the page has made itself.
    const isOwn = request.isNavigationRequest() || request.url().startsWith("blob:");
    if (!isOwn) complaints.push(`it asked for ${request.url()}`);
  });
}

export const tidy = (text) => text.replace(/\s+/g, " ").trim();
const MARKED = ':is([data-mark="marked"], [data-mark="exact"])';

export function readers(page) {
  const texts = async (selector) => (await page.locator(selector).allTextContents()).map(tidy);
  return {
    texts,
    text: async (selector) => (await texts(selector)).join(" "),
    marked: (pane) => texts(`#${pane} ${MARKED}`),
    row: (pane, content) => page.locator(`#${pane} [data-row]`, { hasText: content }).first(),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    /** Each frame as its name and its cells. */
    stack: () =>
      page.$$eval("#stack .frame", (frames) =>
        frames.map((frame) => {
          const cells = [...frame.querySelectorAll(".slot")].map((slot) => {
            const values = [...slot.querySelectorAll(".value")].map((value) => value.textContent);
            return `${slot.querySelector(".name").textContent}=${values}`;
          });
          return [frame.querySelector("h3").firstChild.textContent, ...cells].join(" ");
        }),
      ),
    /** Whether the whole of an element is on the screen, inside its own pane. */
    isInSight: (selector) =>
      page.$eval(selector, (element) => {
        const own = element.getBoundingClientRect();
        const pane = element.closest("section, footer").getBoundingClientRect();
        const [right, bottom] = [
          Math.min(pane.right, innerWidth),
          Math.min(pane.bottom, innerHeight),
        ];
        const fitsAcross = own.width > 0 && own.left >= pane.left && own.right <= right;
        return fitsAcross && own.top >= pane.top && own.bottom <= bottom;
      }),
  };
}
