// Where programs come from and go to: the examples, the drafts, files and links.

import { byId, legible } from "#panes/dom.js";
import { bundled } from "./bundled.js";
import { Drafts } from "./drafts.js";
import { languageOf } from "./form.js";
import { fromFragment, toFragment } from "./link.js";
import { extensionOf, MOST_BYTES, programFrom } from "./program.js";
import { Remote } from "./remote.js";

/** @typedef {import("./program.js").Program} Program */

const FIRST_EXAMPLE = "gcd.cm";
const NOT_STORED =
  "This browser will not keep this program, for want of room or of permission. Save it as a file.";

/** Says something above the panes, or with no text takes it away. @param {string} text */
export function notify(text) {
  byId("notice").hidden = text === "";
  byId("notice").firstElementChild?.replaceChildren(legible(text));
}

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
  // As plain text, the browser would add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @type {(id: string) => HTMLSelectElement} */
const menu = (id) => /** @type {HTMLSelectElement} */ (byId(id));

/** The first entry of a menu of things to open. @type {(text: string) => HTMLOptionElement} */
const caption = (text) => Object.assign(new Option(text, "", true, true), { hidden: true });

export class Library {
  /** @param {(program: Program) => void} show Puts a program that is opened in the page. */
  constructor(show) {
    this.show = show;
    this.drafts = new Drafts();
    this.program = programFrom({});
    this.hasWarned = false;
    this.listExamples();

    byId("examples").addEventListener("change", () => this.openExample(menu("examples").value));
    byId("drafts").addEventListener("change", () => {
      const draft = this.drafts.all().find(({ id }) => id === menu("drafts").value);
      if (draft) this.open(draft.program, true);
    });
    byId("new").addEventListener("click", () => {
      this.openText(`untitled.${languageOf(this.program.name)}`, "");
    });
    byId("delete").addEventListener("click", () => this.deleteDraft());
    byId("save").addEventListener("click", () => download(this.program.name, this.program.source));
    byId("share").addEventListener("click", () => this.share());
    byId("notice").lastElementChild?.addEventListener("click", () => notify(""));

    const chooser = /** @type {HTMLInputElement} */ (byId("file"));
    byId("open").addEventListener("click", () => chooser.click());
    chooser.addEventListener("change", () => {
      if (chooser.files?.[0]) this.openFile(chooser.files[0]);
      chooser.value = "";
    });
    addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
    // This comes before the editor, which would paste the file's text into the open program.
    addEventListener("drop", (event) => this.drop(event), { capture: true });
    addEventListener("hashchange", () => this.openLink());
    addEventListener("storage", () => this.listDrafts());
    addEventListener("beforeunload", (event) => {
      if (this.drafts.isAtRisk()) event.preventDefault();
    });
  }

  /** Opens the link that the page was reached by, or else what was open last, or else an example. */
  async start() {
    if (!(await this.openLink())) this.openLatest();
  }

  openLatest() {
    const notice = byId("notice").hidden ? "" : byId("notice").firstElementChild?.textContent;
    const draft = this.drafts.latest();
    if (draft) this.open(draft.program, draft.isOwn);
    else this.openExample(FIRST_EXAMPLE);
    if (notice) notify(notice);
  }

  /** @type {(program: Program, isOwn: boolean) => void} */
  open(program, isOwn) {
    notify("");
    this.program = program;
    this.hasWarned = false;
    this.drafts.open(program, isOwn);
    this.listDrafts();
    this.show(program);
  }

  /** @param {Partial<Program>} fields */
  change(fields) {
    const before = this.drafts.current;
    this.program = programFrom({ ...this.program, ...fields });
    this.drafts.change(this.program);
    if (!before?.isOwn || fields.name || before.id !== this.drafts.current?.id) this.listDrafts();
    if (!this.hasWarned && this.drafts.unstored.has(this.drafts.current?.id ?? "")) {
      this.hasWarned = true;
      notify(NOT_STORED);
    }
  }

  /** @param {string} name */
  openExample(name) {
    menu("examples").value = "";
    this.open(programFrom(bundled.examples.find((it) => it.name === name)), false);
  }

  /** Opens a text with the present options, and no input. @type {(name: string, source: string) => void} */
  openText(name, source) {
    this.open(
      programFrom({ ...this.program, name, source, input: "", arguments: "" }),
      source !== "",
    );
  }

  /** @param {DragEvent} event */
  drop(event) {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    this.openFile(file);
  }

  /** The toolchain decodes it, so that it reads here as it does on the command line. @param {File} file */
  async openFile(file) {
    const remote = new Remote();
    try {
      if (extensionOf(file.name) === "tm") throw new Error("only `cmc run` has the Tiny Machine");
      const bytes = new Uint8Array(await file.slice(0, MOST_BYTES + 1).arrayBuffer());
      this.openText(file.name, await remote.call("decode", bytes));
    } catch (error) {
      notify(`Cannot open ${file.name}: ${/** @type {Error} */ (error).message}.`);
    } finally {
      remote.end();
    }
  }

  /** @returns {Promise<boolean>} Whether the page's address held a program. */
  async openLink() {
    try {
      const program = await fromFragment(location.hash);
      if (!program) return false;
      // It is a draft from now on, and a reload must show the changes to it, not the link again.
      history.replaceState(null, "", location.href.split("#")[0]);
      this.open(program, true);
      return true;
    } catch (error) {
      notify(/** @type {Error} */ (error).message);
      return false;
    }
  }

  async share() {
    const link = location.href.split("#")[0] + (await toFragment(this.program));
    const box = /** @type {HTMLTextAreaElement} */ (byId("link"));
    box.value = link;
    byId("copied").replaceChildren();
    /** @type {HTMLDialogElement} */ (byId("sharing")).showModal();
    box.select();
    // Where the browser refuses, the link is still there to be copied by hand.
    navigator.clipboard?.writeText(link).then(
      () => byId("copied").replaceChildren("It has been copied."),
      () => {},
    );
  }

  deleteDraft() {
    if (!confirm(`Delete ${this.program.name} from this browser?`)) return;
    this.drafts.remove(this.drafts.current?.id ?? "");
    this.openLatest();
  }

  listExamples() {
    menu("examples").add(caption("Examples"));
    for (const [label, [extension]] of bundled.languages) {
      const own = bundled.examples.filter(({ name }) => languageOf(name) === extension);
      const group = Object.assign(document.createElement("optgroup"), { label });
      group.append(...own.map(({ name }) => new Option(name, name)));
      menu("examples").add(group);
    }
  }

  listDrafts() {
    const own = this.drafts.all().filter(({ isOwn }) => isOwn);
    menu("drafts").replaceChildren(caption(`Yours (${own.length})`));
    for (const { id, program, time } of own) {
      const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      menu("drafts").add(new Option(`${legible(program.name)} · ${when}`, id));
    }
    menu("drafts").disabled = own.length === 0;
    byId("delete").toggleAttribute("disabled", !this.drafts.current?.isOwn);
  }
}
