// Puts the explorer's page together: a pane for each phase that worked, and the recorded run.

import { addControls } from "./controls.js";
import { data, setData } from "./data.js";
import { byId, legible } from "./dom.js";
import { MessagesPane } from "./messages.js";
import { hasPhase, PhasePanes } from "./phases.js";
import { RecordedRun } from "./recorded.js";
import { SourcePane } from "./source.js";
import { buildWorkspace, setPresent } from "./workspace.js";

/** @type {import("./data.js").Data & {name: string, run: import("./recorded.js").Recording | null}} */
const given = JSON.parse(byId("data").textContent ?? "");
setData(given);
document.title = `${given.name} · cmc explore`;
byId("name").textContent = legible(given.name);
buildWorkspace();

const fault = given.run?.fault;
const source = new SourcePane(fault ? [...data.problems, fault] : data.problems);
const messages = new MessagesPane();
const phases = new PhasePanes();
for (const { id } of phases.all()) setPresent(id, hasPhase(id));
messages.update();
phases.update();

if (given.run) {
  addControls(new RecordedRun(given.run, [source, ...phases.all()], messages).player);
} else {
  for (const id of ["stack", "heap", "input", "output"]) setPresent(id, false);
  byId("player").hidden = true;
  addControls(null);
  source.reveal([source.rowOf(data.problems[0].span[0])]);
}
