// Puts the playground together. The panes are the explorer's own, from src/tools/explorer/page.
//
//   editor, form ─► library (keeps the program) ─► analyser ─► worker ─► the panes of the phases
//                                               └► live run ─► worker ─► the player and its panes

import { addControls } from "#panes/controls.js";
import { data, setData } from "#panes/data.js";
import { byId, makeButton } from "#panes/dom.js";
import { links } from "#panes/links.js";
import { MessagesPane } from "#panes/messages.js";
import { PhasePanes } from "#panes/phases.js";
import { addToHeading, buildWorkspace, openGroups, setPresent } from "#panes/workspace.js";
import { Analyser } from "./analyser.js";
import { bundled } from "./bundled.js";
import { withStorage } from "./drafts.js";
import { Editor } from "./editor.js";
import { Form } from "./form.js";
import { download, Library } from "./library.js";
import { LiveRun } from "./live.js";

/** @typedef {import("./program.js").Program} Program */

const PANES_KEY = "cmc-playground/1/panes";

function restorePanes() {
  const groups = withStorage(() => localStorage.getItem(PANES_KEY))?.split(" ");
  if (!groups) return;
  openGroups.clear();
  for (const group of ["source", ...groups]) openGroups.add(group);
}

/** The optimiser's passes take long to work out, so that is done only while their pane is open. */
function analyse() {
  document.body.setAttribute("aria-busy", "true");
  analyser.request(library.program, openGroups.has("passes"));
}

/** @type {(program: Program, result: import("#panes/data.js").Phases) => void} */
function showAnalysis(program, result) {
  // While a user types faster than the compiler answers, the editor is ahead of what is shown.
  const isLatest = program === library.program;
  if (isLatest) document.body.removeAttribute("aria-busy");
  setData({ ...result, source: program.source });
  links.select(null);
  for (const { id } of phases.all()) setPresent(id, id === "tokens" || !data.isAssembly);
  messages.update();
  phases.update();
  form.showAnalysis();
  if (isLatest) editor.showAnalysis();
  run.redraw();
}

/** Shows the program as the library now has it. A run is of one program, so any change ends it. */
function showProgram() {
  document.title = `${library.program.name} · cmc playground`;
  analyse();
  form.show(library.program);
  run.end();
}

/** @param {Partial<Program>} fields */
function change(fields) {
  library.change(fields);
  showProgram();
  run.player.output.view.classList.add("outdated");
}

/** @param {Program} program */
function open(program) {
  editor.open(program.source);
  showProgram();
  phases.clear();
  run.player.output.show({ text: "", isWhole: true, fresh: 0 });
}

/** @param {import("#panes/player.js").Moment | null} moment */
function showRun(moment) {
  form.showRun(moment);
  saveOutput.hidden = !moment?.output.text;
  if (moment) run.player.output.view.classList.remove("outdated");
}

/** The keys that work in the editor too. @param {KeyboardEvent} event */
function press(event) {
  if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") {
    run.stop();
    if (document.activeElement?.closest(".cm-editor, #given")) {
      /** @type {HTMLElement} */ (document.activeElement).blur();
    }
  }
  const button =
    (event.ctrlKey || event.metaKey) && { Enter: "run", o: "open", s: "save" }[event.key];
  if (!button) return;
  event.preventDefault();
  byId(button).click();
}

const analyser = new Analyser(showAnalysis);
restorePanes();
buildWorkspace();
setPresent("problems", false);

const library = new Library(open);
const editor = new Editor({
  edited: (source) => change({ source }),
  breakpointsChanged: () => run.updateBreakpoints(),
});
const messages = new MessagesPane((problem) => editor.applyFix(problem));
const phases = new PhasePanes();
/** @type {import("./live.js").Surroundings} */
const surroundings = {
  program: async () => {
    await analyser.work;
    return library.program;
  },
  breakpoints: () => editor.breakpoints(),
  show: showRun,
};
const run = new LiveRun(surroundings, [editor, ...phases.all()], messages);
const form = new Form(change, (line) => run.type(line));
const saveOutput = makeButton(
  "Save all the output as a file",
  async () =>
    download(library.program.name.replace(/(\.[^.]*)?$/, ".out"), await run.wholeOutput()),
  "save",
);
addToHeading("output", saveOutput);
addControls(run.player);

byId("first").title = "Back to a breakpoint or the start (Home)";
byId("last").title = "On to a breakpoint or the end (End)";
for (const id of ["first", "last"]) byId(id).removeAttribute("aria-label");
byId("licences").textContent = bundled.licences;
byId("toggles").addEventListener("change", () => {
  withStorage(() => localStorage.setItem(PANES_KEY, [...openGroups].join(" ")));
  if (openGroups.has("passes") && !data.passes) analyse();
});
document.addEventListener("keydown", press);
library.start();
