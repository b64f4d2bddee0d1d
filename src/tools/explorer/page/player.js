// The buttons and the slider that move through a run, and what each pane shows where it stands.
// The run itself is the explorer's recording, or the playground's live machine.

import { lineOf } from "./data.js";
import { byId, grouped, legible, make, makeButton, makeIcon } from "./dom.js";
import { links } from "./links.js";
import { InputPane, MemoryPane, OutputPane } from "./machine.js";
import { setPresent } from "./workspace.js";

/**
 * @typedef {"first" | "line-back" | "back" | "forward" | "line" | "over" | "last"} Motion
 * `first` and `last` go as far as they can: to an end of the run, or to a breakpoint.
 */

/**
 * @typedef {object} Run It answers each request by calling the player's `show`.
 * @property {(motion: Motion) => void} go
 * @property {(step: number) => void} goTo
 * @property {(focus: import("./links.js").Focus) => void} runTo
 * @property {() => void} redraw
 */

/**
 * @typedef {object} Moment A run at one step.
 * @property {"paused" | "running" | "asking" | "ended" | "faulted" | "cut"} state
 * @property {number} step
 * @property {number} last The furthest step that is known.
 * @property {boolean} [isCut] Whether the run goes on past `last`, where it cannot be followed.
 * @property {import("./data.js").Instruction | null} instruction The next one.
 * @property {string} sentence What that instruction does.
 * @property {import("./data.js").Problem | null} fault
 * @property {import("./data.js").Problem | null} warning
 * @property {import("./machine.js").Input} input
 * @property {import("./machine.js").Output} output
 * @property {Record<"stack" | "heap", import("./sketch.js").Part[]> | null} memory Not while running.
 */

/** @type {Record<Motion, [title: string, icon: string]>} */
const BUTTONS = {
  first: ["To the start (Home)", "M3 3h2v10H3zM13 3v10L6 8z"],
  "line-back": ["One line back (Shift+←)", "M7 3l1 1-4 4 4 4-1 1-5-5zM13 3l1 1-4 4 4 4-1 1-5-5z"],
  back: ["One instruction back (←)", "M10 3l1 1-4 4 4 4-1 1-5-5z"],
  forward: ["One instruction on (→)", "M6 3L5 4l4 4-4 4 1 1 5-5z"],
  line: ["One line on (Shift+→)", "M9 3L8 4l4 4-4 4 1 1 5-5zM3 3L2 4l4 4-4 4 1 1 5-5z"],
  over: [
    "One line on, over any call (N)",
    "M1 9a7 7 0 0 1 12-3.5V3h1.5v5.5H9V7h3.200A5.5 5.5 0 0 0 2.5 9zM6 11h3.5v3H6z",
  ],
  last: ["To the end (End)", "M11 3h2v10h-2zM3 3v10l7-5z"],
};
const [PLAY_ICON, PAUSE_ICON] = ["M4 2v12l10-6z", "M3 2h4v12H3zM9 2h4v12H9z"];
const SPEEDS = [1, 4, 20, 200, 2000];
/** The shortest time between two drawings, in milliseconds. */
const SHORTEST_TICK = 50;

export class Player {
  /**
   * @param {Run} run
   * @param {{follow: (instruction: Moment["instruction"]) => void}[]} followers
   * @param {import("./messages.js").MessagesPane} messages
   */
  constructor(run, followers, messages) {
    this.run = run;
    this.followers = followers;
    this.messages = messages;
    /** @type {Moment | null} */
    this.moment = null;
    /** The noun of the things in memory of which the reader has asked for more. */
    this.unfolded = "";
    /** Whether the reader has just asked for that, and is still looking at the same step. */
    this.isUnfolding = false;
    this.timer = 0;
    this.stack = new MemoryPane("stack", (noun) => this.unfold(noun));
    this.heap = new MemoryPane("heap", (noun) => this.unfold(noun));
    this.input = new InputPane();
    this.output = new OutputPane();

    const buttons = Object.entries(BUTTONS).map(([id, [title, icon]]) => {
      const button = makeButton(title, () => this.go(/** @type {Motion} */ (id)), makeIcon(icon));
      return Object.assign(button, { id });
    });
    this.play = makeButton("Play or pause (Space)", () => this.togglePlaying());
    this.play.id = "play";
    this.speed = Object.assign(document.createElement("select"), { id: "speed" });
    this.speed.setAttribute("aria-label", "Steps a second");
    for (const speed of SPEEDS) this.speed.add(new Option(`${speed}/s`, `${speed}`));
    this.speed.value = "4";
    this.speed.addEventListener("change", () => this.setPlaying(this.timer !== 0));
    this.slider = Object.assign(document.createElement("input"), { id: "slider", type: "range" });
    this.slider.setAttribute("aria-label", "Step");
    this.slider.addEventListener("input", () => {
      this.setPlaying(false);
      run.goTo(this.slider.valueAsNumber);
    });
    this.position = Object.assign(make("span", ""), { id: "position" });
    this.status = Object.assign(make("output", ""), { id: "status" });
    const tools = make("div", "tools", ...buttons, this.play, this.speed);
    byId("player").append(tools, this.slider, this.position, this.status);
    this.setPlaying(false);
  }

  /** @param {Motion} motion */
  go(motion) {
    this.setPlaying(false);
    this.run.go(motion);
  }

  runToSelection() {
    if (!links.selected) return;
    this.setPlaying(false);
    this.run.runTo(links.selected);
  }

  togglePlaying() {
    const isOver = ["ended", "faulted", "cut"].includes(this.moment?.state ?? "ended");
    if (this.timer === 0 && isOver) this.run.goTo(0);
    this.setPlaying(this.timer === 0);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    clearInterval(this.timer);
    const perSecond = Number(this.speed.value);
    const tick = Math.max(SHORTEST_TICK, 1000 / perSecond);
    const steps = Math.round((perSecond * tick) / 1000);
    const advance = () => {
      if (this.moment?.state === "paused") this.run.goTo(this.moment.step + steps);
    };
    this.timer = isPlaying ? window.setInterval(advance, tick) : 0;
    this.play.setAttribute("aria-pressed", `${isPlaying}`);
    this.play.replaceChildren(makeIcon(isPlaying ? PAUSE_ICON : PLAY_ICON));
  }

  /** @param {string} noun */
  unfold(noun) {
    this.unfolded = noun;
    this.isUnfolding = noun !== "";
    this.stack.fewer.hidden = this.heap.fewer.hidden = noun === "";
    this.run.redraw();
  }

  /** @param {Moment} moment */
  show(moment) {
    const { state, step, last, memory } = moment;
    this.moment = moment;
    if (["ended", "faulted", "cut"].includes(state)) this.setPlaying(false);
    Object.assign(this.slider, { disabled: false, max: `${last}`, value: `${step}` });
    const cut = moment.isCut ? [make("strong", "warning", " (cut short)")] : [];
    this.position.replaceChildren(`step ${grouped(step)} of ${grouped(last)}`, ...cut);
    this.status.replaceChildren(...statusOf(moment));
    this.messages.setRunProblems([moment.fault ?? [], moment.warning ?? []].flat());
    this.input.show(moment.input);
    this.output.show(moment.output);
    for (const pane of this.followers) pane.follow(memory && moment.instruction);

    if (memory && memory.heap.length > 0) setPresent("heap", true);
    for (const [pane, parts] of /** @type {const} */ ([
      [this.stack, memory?.stack],
      [this.heap, memory?.heap],
    ])) {
      pane.show(parts ?? [], memory ? "empty" : "running…");
      if (!this.isUnfolding) pane.scrollToNews();
    }
    this.isUnfolding = false;
  }

  /**
   * Shows that there is no run.
   * @param {string} advice
   */
  clear(advice) {
    this.moment = null;
    this.setPlaying(false);
    Object.assign(this.slider, { disabled: true, max: "0", value: "0" });
    this.position.replaceChildren();
    this.status.replaceChildren(advice);
    this.messages.setRunProblems([]);
    this.input.show({ text: "", length: 0, read: 0 });
    for (const pane of this.followers) pane.follow(null);
    this.stack.show([], "Step through the program to see its stack.");
    setPresent("heap", false);
  }
}

/** @type {(moment: Moment) => (Node | string)[]} */
function statusOf({ state, step, fault, instruction, sentence }) {
  if (fault) return [make("strong", "error", legible(fault.message))];
  if (state === "cut") {
    const text = `The recording was cut after ${grouped(step)} steps. The program goes on.`;
    return [make("strong", "warning", text)];
  }
  if (state === "running") return ["Running…"];
  if (state === "asking") return [make("strong", "warning", "The program waits for input.")];
  if (!instruction) return ["The program has ended."];
  const [span, mnemonic] = instruction;
  const line = make("span", "comment", span ? `line ${lineOf(span[0])} ` : "");
  return [line, make("code", "", `${mnemonic}:`), ` ${legible(sentence)}`];
}
