// The recorded run: its slider and buttons, and what each pane shows at the step that is chosen.

import { lineOf } from "./data.js";
import { byId, grouped, legible, make } from "./dom.js";
import { links, markOf } from "./links.js";
import { MemoryPane } from "./memory.js";
import { addView } from "./pane.js";
import { Replay } from "./replay.js";
import { drawMessage } from "./source.js";

/** The most of the output so far that is drawn. */
const LONGEST_OUTPUT = 20_000;
/** The shortest time between two drawings, in milliseconds. */
const SHORTEST_TICK = 50;

export class Player {
  /**
   * @param {import("./data.js").Run} run
   * @param {import("./pane.js").Pane[]} followers The panes that show where the run is.
   */
  constructor(run, followers) {
    this.run = run;
    this.followers = followers;
    this.replay = new Replay(run);
    this.last = run.steps.length - 1;
    this.timer = 0;
    this.memories = [new MemoryPane("stack", this.replay), new MemoryPane("heap", this.replay)];
    byId("heap").hidden = run.steps.every(([, , , , blocks]) => blocks.length === 0);
    this.output = addView("output");
    this.speed = /** @type {HTMLSelectElement} */ (byId("speed"));
    this.slider = /** @type {HTMLInputElement} */ (byId("slider"));
    this.slider.max = `${this.last}`;

    this.slider.addEventListener("input", () => this.goTo(this.slider.valueAsNumber));
    this.speed.addEventListener("change", () => this.setPlaying(this.timer !== 0));
    byId("first").addEventListener("click", () => this.goTo(0));
    byId("back").addEventListener("click", () => this.move(-1));
    byId("play").addEventListener("click", () => this.togglePlaying());
    byId("forward").addEventListener("click", () => this.move(1));
    byId("last").addEventListener("click", () => this.goTo(this.last));
    this.show(0);
  }

  /** The instruction that runs after so many steps. @param {number} step */
  instructionAt(step) {
    return this.run.instructions[this.run.steps[step][0]];
  }

  /** @param {number} step */
  goTo(step) {
    this.setPlaying(false);
    this.show(step);
  }

  /** @param {number} steps */
  move(steps) {
    this.goTo(this.replay.step + steps);
  }

  /**
   * Goes to where the run next enters a line, or last did.
   * @param {1 | -1} direction
   */
  moveByLine(direction) {
    /** @type {(step: number) => string} */
    const place = (step) =>
      `${lineOf(this.instructionAt(step)?.[0]?.[0] ?? -1)} in ${this.run.steps[step][2]}`;
    let step = this.replay.step + direction;
    while (step > 0 && step < this.last && place(step) === place(step - 1)) step += direction;
    this.goTo(step);
  }

  /** Goes to where the run next enters what is selected, round from the start if need be. */
  runToSelection() {
    const focus = links.selected;
    if (!focus) return;
    const inside = this.run.steps.map((_, step) => {
      const span = this.instructionAt(step)?.[0];
      return Boolean(span && markOf(focus, span));
    });
    const entries = [...inside.keys()].filter((step) => inside[step] && !inside[step - 1]);
    if (entries.length > 0) this.goTo(entries.find((it) => it > this.replay.step) ?? entries[0]);
    else byId("status").replaceChildren("The recorded run never gets there.");
  }

  togglePlaying() {
    if (this.timer === 0 && this.replay.step === this.last) this.show(0);
    this.setPlaying(this.timer === 0);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    clearInterval(this.timer);
    const perSecond = Number(this.speed.value);
    const tick = Math.max(SHORTEST_TICK, 1000 / perSecond);
    const advance = () => {
      this.show(this.replay.step + Math.round((perSecond * tick) / 1000));
      if (this.replay.step === this.last) this.setPlaying(false);
    };
    this.timer = isPlaying ? setInterval(advance, tick) : 0;
    byId("play").setAttribute("aria-pressed", `${isPlaying}`);
  }

  /** @param {number} wanted */
  show(wanted) {
    const step = Math.max(0, Math.min(wanted, this.last));
    this.replay.seek(step);
    this.slider.value = `${step}`;
    const cut = this.run.isCut ? [make("strong", "warning", " (cut short)")] : [];
    byId("position").replaceChildren(`step ${grouped(step)} of ${grouped(this.last)}`, ...cut);
    byId("status").replaceChildren(...this.status(step));
    this.showOutput(step);
    for (const pane of this.followers) pane.follow(this.instructionAt(step));
    for (const pane of this.memories) pane.show();
  }

  /** @type {(step: number) => (Node | string)[]} */
  status(step) {
    const { fault, isCut } = this.run;
    const instruction = this.instructionAt(step);
    if (step === this.last && fault) return [make("strong", "error", legible(fault.message))];
    if (step === this.last && isCut) {
      const text = `The recording was cut after ${grouped(step)} steps. The program goes on.`;
      return [make("strong", "warning", text)];
    }
    if (!instruction) return ["The program has ended."];
    const [span, text, help] = instruction;
    const line = span ? `line ${lineOf(span[0])} ` : "";
    return [line, make("code", "", legible(text)), make("span", "comment", ` ${help}`)];
  }

  /** @param {number} step */
  showOutput(step) {
    const { steps, output, fault } = this.run;
    const [before, printed] = [steps[Math.max(0, step - 1)][3], steps[step][3]];
    const start = Math.max(0, printed - LONGEST_OUTPUT);
    const old = (start > 0 ? "…" : "") + legible(output.slice(start, before));
    const fresh = make("span", "written", legible(output.slice(Math.max(start, before), printed)));
    const isFaulted = fault !== null && step === this.last;
    this.output.replaceChildren(make("pre", "printed", old, fresh));
    if (isFaulted) this.output.append(drawMessage(fault));
    byId("output").classList.toggle("faulted", isFaulted);
    this.output.scrollTop = this.output.firstElementChild?.clientHeight ?? 0;
  }
}
