// The frame of both pages: columns of sections, which can be opened, resized and maximised.

import { byId, grouped, make, makeButton, makeIcon } from "./dom.js";

/** The sections of each column, with their headings. */
const COLUMNS = {
  first: { source: "Source", problems: "Messages", symbols: "Symbols" },
  syntax: { tokens: "Tokens", tree: "Syntax tree" },
  middle: { tac: "Three-address code", graph: "Control flow" },
  optimiser: { passes: "Optimiser" },
  target: { assembly: "Assembly" },
  machine: { stack: "Stack", heap: "Heap", input: "Input", output: "Output" },
};

/**
 * What each button of the header opens. A group goes by the name of its first section.
 * @type {[caption: string, sections: string[]][]}
 */
const GROUPS = [
  ["Source", ["source", "problems"]],
  ["Tokens", ["tokens"]],
  ["Tree", ["tree"]],
  ["Symbols", ["symbols"]],
  ["Three-address", ["tac"]],
  ["Control flow", ["graph"]],
  ["Assembly", ["assembly"]],
  ["Run", ["stack", "heap", "input", "output"]],
  ["Optimiser", ["passes"]],
];

/** The least size of a section or a column, and how far a key moves a divider, in pixels. */
const LEAST_SIZE = 70;
const KEY_DISTANCE = 30;
const MAXIMISE_ICON = "M2 2h5v1.5H3.5V7H2zM14 14H9v-1.5h3.5V9H14z";

const isPhone = matchMedia("(width < 700px)").matches;
/** The groups that the reader wants to see. On a phone the line and the values fill the screen. */
export const openGroups = new Set(isPhone ? ["source", "stack"] : ["source", "assembly", "stack"]);
/** The sections that have nothing to show for this program. @type {Set<string>} */
const absentSections = new Set();
/** The section that fills the page, if any does. */
let maximised = "";

/** @type {Map<string, HTMLButtonElement>} */
const toggles = new Map();

/** Shows the sections that are open and have something to show, and the dividers between them. */
function arrange() {
  /** @type {(id: string, group: string) => boolean} */
  const isWanted = (id, group) => openGroups.has(group) && !absentSections.has(id);
  if (!GROUPS.some(([, ids]) => ids.includes(maximised) && isWanted(maximised, ids[0]))) {
    maximised = "";
  }
  for (const [, ids] of GROUPS) {
    toggles.get(ids[0])?.setAttribute("aria-pressed", `${isWanted(ids[0], ids[0])}`);
    for (const id of ids) {
      byId(id).hidden = maximised ? id !== maximised : !isWanted(id, ids[0]);
      byId(id)
        .querySelector(".maximise")
        ?.setAttribute("aria-pressed", `${id === maximised}`);
    }
  }
  for (const column of document.querySelectorAll(".column")) {
    column.toggleAttribute("hidden", !column.querySelector("section:not([hidden])"));
  }
  for (const divider of document.querySelectorAll(".divider")) {
    divider.toggleAttribute("hidden", !sidesOf(divider));
  }
  document.body.classList.toggle("maximised", maximised !== "");
}

/**
 * The two things that a divider stands between, if both are shown.
 * @param {Element} divider
 * @returns {[HTMLElement, HTMLElement] | null}
 */
function sidesOf(divider) {
  const all = /** @type {HTMLElement[]} */ ([...(divider.parentElement?.children ?? [])]);
  const at = all.indexOf(/** @type {HTMLElement} */ (divider));
  const before = all.slice(0, at).findLast((it) => !it.hidden && !it.matches(".divider"));
  return before && !all[at + 1].hidden ? [before, all[at + 1]] : null;
}

/**
 * Moves a divider by giving room from one side to the other.
 * @param {HTMLElement} divider
 * @param {number} right In pixels. A divider between two rows heeds only `down`.
 * @param {number} down
 */
function moveDivider(divider, right, down) {
  const sides = sidesOf(divider);
  if (!sides) return;
  const isUpright = divider.offsetHeight > divider.offsetWidth;
  const sizes = sides.map((side) => (isUpright ? side.offsetWidth : side.offsetHeight));
  const shares = sides.map((side) => Number(getComputedStyle(side).flexGrow));
  // A section that is as high as its contents has no share of the room until it is resized.
  const sharePerPixel = Math.max(shares[0] / sizes[0], shares[1] / sizes[1]) || 1;
  const total = sizes[0] + sizes[1];
  const wanted = sizes[0] + (isUpright ? right : down);
  const first = Math.max(LEAST_SIZE, Math.min(wanted, total - LEAST_SIZE));
  for (const [at, size] of [first, total - first].entries()) {
    sides[at].style.flex = `${size * sharePerPixel} 1 0`;
    sides[at].style.maxHeight = "none";
  }
  divider.setAttribute("aria-valuenow", `${Math.round((100 * first) / total)}`);
}

/** @returns {HTMLElement} */
function makeDivider() {
  const divider = make("div", "divider");
  divider.tabIndex = 0;
  divider.setAttribute("role", "separator");
  divider.setAttribute("aria-label", "Resize");
  divider.setAttribute("aria-valuenow", "50");
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!divider.hasPointerCapture(pointerId)) return;
    const { x, y, width, height } = divider.getBoundingClientRect();
    moveDivider(divider, clientX - x - width / 2, clientY - y - height / 2);
  });
  divider.addEventListener("keydown", (event) => {
    const way = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    moveDivider(divider, way * KEY_DISTANCE, way * KEY_DISTANCE);
  });
  return divider;
}

/** @type {(id: string, heading: string) => HTMLElement} */
function makeSection(id, heading) {
  const button = makeButton("Maximise or restore (M)", () => maximise(id), makeIcon(MAXIMISE_ICON));
  button.className = "maximise";
  const bar = make("div", "bar", make("h2", "", heading), make("small", "note"), button);
  const section = make("section", "", bar);
  section.id = id;
  return section;
}

/** Fills the page's `main` with the sections, and its `nav` with the buttons that open them. */
export function buildWorkspace() {
  for (const [name, sections] of Object.entries(COLUMNS)) {
    const column = make("div", `column ${name}`);
    for (const [id, heading] of Object.entries(sections)) {
      column.append(makeDivider(), makeSection(id, heading));
    }
    byId("panes").append(makeDivider(), column);
  }
  for (const [index, [caption, [group]]] of GROUPS.entries()) {
    const toggle = () => setOpen(group, !openGroups.has(group));
    const button = makeButton(`${caption} pane`, toggle, make("kbd", "", `${index + 1}`), caption);
    toggles.set(group, button);
    byId("toggles").append(button);
  }
  arrange();
}

/** @type {(group: string, isOpen: boolean) => void} */
export function setOpen(group, isOpen) {
  if (isOpen === openGroups.has(group)) return;
  if (isOpen) openGroups.add(group);
  else openGroups.delete(group);
  maximised = "";
  arrange();
  byId("toggles").dispatchEvent(new Event("change"));
}

/** Lets a section fill the page, or puts it back. With no section, any is put back. */
export function maximise(id = "") {
  maximised = id === maximised ? "" : id;
  arrange();
}

/** Says whether a section has anything to show. @type {(id: string, isPresent: boolean) => void} */
export function setPresent(id, isPresent) {
  if (isPresent !== absentSections.has(id)) return;
  if (isPresent) absentSections.delete(id);
  else absentSections.add(id);
  toggles.get(id)?.toggleAttribute("hidden", !isPresent);
  arrange();
}

/** The button of the group with this number, from 1. @type {(number: number) => HTMLElement} */
export const toggleOf = (number) => [...toggles.values()][number - 1];

/**
 * Gives a section its scrolling part, which the keyboard can reach.
 * @param {string} id
 * @returns {HTMLElement}
 */
export function addView(id) {
  const view = make("div", "view");
  view.tabIndex = 0;
  view.setAttribute("role", "group");
  view.setAttribute("aria-label", byId(id).querySelector("h2")?.textContent ?? id);
  byId(id).append(view);
  return view;
}

/** @type {(id: string, ...controls: HTMLElement[]) => void} */
export function addToHeading(id, ...controls) {
  byId(id)
    .querySelector(".maximise")
    ?.before(...controls);
}

/** Puts a few words beside a section's heading. @type {(id: string, text: string) => void} */
export function setNote(id, text) {
  byId(id).querySelector(".note")?.replaceChildren(text);
}

/** Says that only some rows are in the page. @type {(id: string, shown: number, total: number) => void} */
export function noteCut(id, shown, total) {
  setNote(id, shown < total ? `first ${grouped(shown)} of ${grouped(total)}` : "");
}
