// The optimiser's work, one pass at a time: what the pass changed, and why.

import { legible, make, makeButton } from "./dom.js";
import { drawTac, ListingPane } from "./listings.js";
import { addToHeading } from "./workspace.js";

/** @typedef {import("./data.js").Pass} Pass */
/** @typedef {Pass["lines"]["rows"][number]} PassRow */

/** @type {(row: PassRow) => HTMLElement} */
function drawPassRow([span, text, kind]) {
  if (kind === "note" || kind === "reason") return make("div", `prose ${kind}`, legible(text));
  const element = drawTac([span, text]);
  element.prepend(make("span", "sign", { kept: " ", removed: "-", added: "+" }[kind]));
  element.classList.add(kind);
  return element;
}

/** @extends {ListingPane<PassRow>} */
export class PassesPane extends ListingPane {
  constructor() {
    super("passes", drawPassRow);
    /** @type {Pass[]} */
    this.passes = [];
    this.menu = document.createElement("select");
    this.menu.setAttribute("aria-label", "Pass");
    this.menu.addEventListener("change", () => this.turn(0));
    this.previous = makeButton("The pass before", () => this.turn(-1), "‹");
    this.next = makeButton("The next pass", () => this.turn(1), "›");
    addToHeading("passes", this.previous, this.menu, this.next);
  }

  /** @param {Pass[]} passes */
  setPasses(passes) {
    const chosen = Math.min(this.menu.selectedIndex, passes.length - 1);
    this.passes = passes;
    this.menu.replaceChildren(...passes.map(({ name }) => new Option(name)));
    this.show(Math.max(0, chosen));
  }

  /** @param {number} count How many passes to go on by. */
  turn(count) {
    const isOutdated = this.view.matches(".outdated");
    this.view.scrollTo(0, 0);
    this.show(this.menu.selectedIndex + count);
    if (isOutdated) this.outdate();
  }

  /** @param {number} number */
  show(number) {
    this.menu.selectedIndex = number;
    this.previous.disabled = number <= 0;
    this.next.disabled = number >= this.passes.length - 1;
    this.update(this.passes[number]?.lines ?? { rows: [], total: 0 });
  }

  /** The run is of the code before all the passes, or after all. */
  rowsOf() {
    return [];
  }
}
