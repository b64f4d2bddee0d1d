// Puts the page together: a pane for each phase that worked, the buttons, and the keys.

import { data } from "./data.js";
import { byId, legible, make } from "./dom.js";
import { GraphPane } from "./graph.js";
import { links } from "./links.js";
import { assemblyPane, symbolsPane, tacPane, tokensPane, treePane } from "./listings.js";
import { Player } from "./player.js";
import { problemsPane, SourcePane } from "./source.js";

const root = document.documentElement;
/** Below this width, in the size of the type, the page starts with fewer panes. */
const ROOM_FOR_ALL = 88;

/** @type {[caption: string, sections: string[], exists: unknown][]} */
const GROUPS = [
  [data.isAssembly ? "Assembly" : "Source", ["source", "problems"], true],
  ["Tokens", ["tokens"], data.tokens],
  ["Tree", ["tree"], data.tree],
  ["Symbols", ["symbols"], data.symbols],
  ["Three-address", ["tac"], data.tac],
  ["Control flow", ["graph"], data.graphs],
  ["Assembly", ["assembly"], data.assembly],
  ["Run", ["stack", "heap", "output", "player"], data.run],
];

/**
 * Adds the button that shows or hides a group of sections.
 * @param {(typeof GROUPS)[number]} group
 * @param {number} index
 * @returns {HTMLElement}
 */
function addToggle([caption, sections, exists], index) {
  const button = make("button", "", make("kbd", "", `${index + 1}`), caption);
  /** @param {boolean} isShown */
  const show = (isShown) => {
    button.setAttribute("aria-pressed", `${isShown}`);
    for (const id of sections) byId(id).classList.toggle("closed", !isShown);
  };
  show(Boolean(exists));
  button.addEventListener("click", () => show(button.getAttribute("aria-pressed") === "false"));
  button.toggleAttribute("disabled", !exists);
  button.hidden = data.isAssembly && !exists;
  if (!exists) button.title = "The program has errors, so it did not get this far.";
  byId("toggles").append(button);
  return button;
}

/** @returns {number} */
const typeSize = () => Number.parseFloat(getComputedStyle(root).fontSize);

/** @param {number} change */
function resizeType(change) {
  root.style.fontSize = `${Math.max(9, Math.min(32, Math.round(typeSize()) + change))}px`;
}

function switchTheme() {
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = root.style.colorScheme ? root.style.colorScheme === "dark" : prefersDark;
  root.style.colorScheme = isDark ? "light" : "dark";
}

const help = /** @type {HTMLDialogElement} */ (byId("help"));

/**
 * What a key does, unless it has a meaning of its own where it was pressed.
 * @param {KeyboardEvent} event
 * @returns {(() => void) | undefined}
 */
function actionOf({ key, shiftKey, target, ctrlKey, altKey, metaKey }) {
  if (ctrlKey || altKey || metaKey || help.open) return undefined;
  const presses = key === " " || key === "Enter";
  if (presses && (target instanceof HTMLButtonElement || target instanceof HTMLSelectElement)) {
    return undefined;
  }
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => (shiftKey ? player?.moveByLine(-1) : player?.move(-1)),
    ArrowRight: () => (shiftKey ? player?.moveByLine(1) : player?.move(1)),
    Home: () => player?.goTo(0),
    End: () => player?.goTo(Infinity),
    " ": () => player?.togglePlaying(),
    Enter: () => player?.runToSelection(),
    Escape: () => links.select(null),
    "+": () => resizeType(1),
    "=": () => resizeType(1),
    "-": () => resizeType(-1),
    t: switchTheme,
    T: switchTheme,
    "?": () => help.showModal(),
  };
  return /^[1-8]$/.test(key) ? () => toggles[Number(key) - 1].click() : actions[key];
}

document.title = `${data.name} · cmc explore`;
byId("name").textContent = legible(data.name);
byId("source").querySelector("h2")?.replaceChildren(GROUPS[0][0]);
byId("problems").hidden = data.problems.length === 0;
document.body.classList.toggle("rejected", !data.run);

const toggles = GROUPS.map(addToggle);
if (data.tac && innerWidth < ROOM_FOR_ALL * typeSize()) {
  for (const toggle of toggles.slice(1, 3)) toggle.click();
}

const source = new SourcePane();
const messages = problemsPane();
const panes = [
  source,
  data.tree && treePane(data.tree),
  data.symbols && symbolsPane(data.symbols),
  data.tac && tacPane(data.tac),
  data.graphs && new GraphPane(data.graphs),
  data.assembly && assemblyPane(data.assembly),
];
if (data.tokens) tokensPane(data.tokens);
const followers = panes.flatMap((pane) => pane ?? []);
const player = data.run && new Player(data.run, followers);
if (!player) source.reveal(messages.spans.slice(0, 1).map(([span]) => source.rowOf(span[0])));

byId("smaller").addEventListener("click", () => resizeType(-1));
byId("larger").addEventListener("click", () => resizeType(1));
byId("theme").addEventListener("click", switchTheme);
byId("show-help").addEventListener("click", () => help.showModal());
document.querySelector("main")?.addEventListener("dblclick", () => player?.runToSelection());
document.addEventListener("keydown", (event) => {
  const action = actionOf(event);
  if (action) event.preventDefault();
  action?.();
});
// After a click, Space should play the run, and not press that button again.
document.addEventListener("click", ({ detail }) => {
  if (detail > 0 && document.activeElement instanceof HTMLButtonElement) {
    document.activeElement.blur();
  }
});
