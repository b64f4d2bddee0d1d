// The keys, and the buttons for the size of the type, the colours and the help.

import { byId, makeButton } from "./dom.js";
import { links } from "./links.js";
import { maximise, toggleOf } from "./workspace.js";

/** @typedef {import("./player.js").Player} Player */

const root = document.documentElement;

/** @param {number} change */
function resizeType(change) {
  const size = Math.round(Number.parseFloat(getComputedStyle(root).fontSize));
  root.style.fontSize = `${Math.max(9, Math.min(32, size + change))}px`;
}

function switchTheme() {
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = root.style.colorScheme ? root.style.colorScheme === "dark" : prefersDark;
  root.style.colorScheme = isDark ? "light" : "dark";
}

const showHelp = () => /** @type {HTMLDialogElement} */ (byId("help")).showModal();

/** Whether a key has a meaning of its own where it was pressed. @type {(event: KeyboardEvent) => boolean} */
function isTaken({ key, target, ctrlKey, altKey, metaKey, defaultPrevented }) {
  if (ctrlKey || altKey || metaKey || defaultPrevented) return true;
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog, [popover], textarea, input[type="text"], .cm-editor')) return true;
  return (key === " " || key === "Enter") && target.matches("button, select");
}

/** @type {(event: KeyboardEvent, player: Player | null) => (() => void) | undefined} */
function actionOf({ key, shiftKey }, player) {
  if (/^[1-9]$/.test(key)) return () => toggleOf(Number(key)).click();
  /** @type {Record<string, () => void>} */
  const actions = {
    arrowleft: () => player?.go(shiftKey ? "line-back" : "back"),
    arrowright: () => player?.go(shiftKey ? "line" : "forward"),
    n: () => player?.go("over"),
    home: () => player?.go("first"),
    end: () => player?.go("last"),
    " ": () => player?.togglePlaying(),
    enter: () => player?.runToSelection(),
    escape: () => (links.selected ? links.select(null) : maximise()),
    m: () => maximise(document.activeElement?.closest("section")?.id),
    "+": () => resizeType(1),
    "=": () => resizeType(1),
    "-": () => resizeType(-1),
    t: switchTheme,
    "?": showHelp,
  };
  return actions[key.toLowerCase()];
}

/** @param {Player | null} player A program with errors has none. */
export function addControls(player) {
  byId("looks").append(
    makeButton("Smaller type (-)", () => resizeType(-1), "A−"),
    makeButton("Larger type (+)", () => resizeType(1), "A+"),
    makeButton("Light or dark (T)", switchTheme, "◐"),
    makeButton("Help (?)", showHelp, "?"),
  );
  byId("panes").addEventListener("dblclick", ({ target }) => {
    if (target instanceof Element && target.closest("[data-row]")) player?.runToSelection();
  });
  document.addEventListener("keydown", (event) => {
    const action = isTaken(event) ? undefined : actionOf(event, player);
    if (action) event.preventDefault();
    action?.();
  });
  // After a click, Space should play the run, and not press that button again.
  document.addEventListener("click", ({ detail }) => {
    if (detail > 0 && document.activeElement instanceof HTMLButtonElement) {
      document.activeElement.blur();
    }
  });
}
