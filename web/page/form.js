// The fields beside the editor: the program's name, language and options, its input and arguments,
// and the line at which a running program asks for more input.

import { data } from "#panes/data.js";
import { byId } from "#panes/dom.js";
import { bundled } from "./bundled.js";
import { extensionOf } from "./program.js";

/** @typedef {import("./program.js").Program} Program */

const FLAGS = /** @type {const} */ (["extended", "sanitize", "optimise", "strict"]);
const TEXTS = /** @type {const} */ ({
  input: "given-input",
  arguments: "arguments",
  dialect: "dialect",
});

/** A text area and a menu have all that is used of it here. @type {(id: string) => HTMLInputElement} */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** The extension that stands for a file's language in the menu. @type {(name: string) => string} */
export function languageOf(name) {
  const { languages } = bundled;
  const [, [first]] = languages.find(([, all]) => all.includes(extensionOf(name))) ?? languages[0];
  return first;
}

export class Form {
  /**
   * @param {(fields: Partial<Program>) => void} change
   * @param {(line: string | null) => void} type Takes a line of input, or `null` for its end.
   */
  constructor(change, type) {
    byId("source").querySelector("h2")?.after(byId("options"));
    byId("input").append(byId("given"));
    byId("output").append(byId("prompt"));
    /** The input as the explorer shows it, which stands in for the text area during a run. */
    this.progress = /** @type {HTMLElement} */ (byId("input").querySelector(".view"));

    for (const [title, [extension]] of bundled.languages) {
      byId("language").append(new Option(title, extension));
    }
    byId("language").addEventListener("change", () => {
      const stem = field("name").value.replace(/\.[^.]*$/, "");
      change({ name: `${stem}.${field("language").value}` });
    });
    byId("name").addEventListener("change", () => {
      const name = field("name").value.trim() || "untitled";
      change({ name: extensionOf(name) ? name : `${name}.${field("language").value}` });
    });
    for (const flag of FLAGS) {
      byId(flag).addEventListener("change", () => change({ [flag]: field(flag).checked }));
    }
    for (const [key, id] of Object.entries(TEXTS)) {
      byId(id).addEventListener("input", () => change({ [key]: field(id).value }));
    }
    this.progress.addEventListener("click", () => this.editInput());
    this.progress.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      this.editInput();
    });

    byId("prompt").addEventListener("submit", (event) => {
      event.preventDefault();
      type(field("typed").value);
      field("typed").value = "";
    });
    byId("end-input").addEventListener("click", () => type(null));
    byId("typed").addEventListener("keydown", (event) => {
      if (!event.ctrlKey || event.key !== "d") return;
      event.preventDefault();
      type(null);
    });
  }

  /** Fills in the fields, and shows those that the program has a use for. @param {Program} program */
  show(program) {
    const language = languageOf(program.name);
    field("language").value = language;
    for (const flag of FLAGS) field(flag).checked = program[flag];
    for (const [key, id] of Object.entries({ ...TEXTS, name: "name" })) {
      const text = `${program[/** @type {keyof Program} */ (key)]}`;
      // Setting a field moves its cursor, even if the text is the same.
      if (field(id).value !== text) field(id).value = text;
    }
    const isUsed = {
      extended: language === "cm",
      sanitize: language === "cm",
      optimise: language !== "vm",
      strict: language === "vm",
      dialect: language === "vm" && !program.strict,
    };
    for (const [id, isShown] of Object.entries(isUsed)) {
      (byId(id).closest("label") ?? byId(id)).hidden = !isShown;
    }
  }

  /** Shows the field for arguments only to a program that reads them. */
  showAnalysis() {
    const isUsed = data.takesArguments || field("arguments").value !== "";
    byId("arguments").closest("label")?.toggleAttribute("hidden", !isUsed);
  }

  editInput() {
    this.showProgress(false);
    byId("given-input").focus();
  }

  /** @param {boolean} isShown */
  showProgress(isShown) {
    this.progress.hidden = !isShown;
    byId("given").hidden = isShown;
  }

  /** @param {import("#panes/player.js").Moment | null} moment */
  showRun(moment) {
    const isEditing = byId("given").contains(document.activeElement);
    this.showProgress(moment !== null && moment.input.length > 0 && !isEditing);
    const isAsking = moment?.state === "asking";
    byId("prompt").hidden = !isAsking;
    if (isAsking) byId("typed").focus();
  }
}
