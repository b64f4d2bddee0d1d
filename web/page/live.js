// The playground's run: a machine in a worker of its own, which the debugger's core moves.
//
// The worker runs the program for a short turn and answers, and is then asked for another turn.
// So Stop is just the next command. A worker that does not answer is ended.

import { data, lineOf } from "#panes/data.js";
import { byId } from "#panes/dom.js";
import { Player } from "#panes/player.js";
import { setOpen } from "#panes/workspace.js";
import { Remote } from "./remote.js";

/** @typedef {import("#panes/player.js").Motion | "run" | {step: number}} Motion */
/** @typedef {import("#panes/player.js").Moment} Moment */

/**
 * @typedef {object} Surroundings What a run needs of the page.
 * @property {() => Promise<import("./program.js").Program>} program Once its phases are shown.
 * @property {() => number[]} breakpoints
 * @property {(moment: Moment | null) => void} show For what the explorer does not have.
 */

/** How long Stop waits for an answer, and a running program between two drawings, in milliseconds. */
const PATIENCE = 1000;
const DRAWING_INTERVAL = 120;

export class LiveRun {
  /**
   * @param {Surroundings} page
   * @param {ConstructorParameters<typeof Player>[1]} followers
   * @param {import("#panes/messages.js").MessagesPane} messages
   */
  constructor(page, followers, messages) {
    this.page = page;
    this.player = new Player(this, followers, messages);
    /** There is one for as long as there is a run. @type {Remote | null} */
    this.remote = null;
    /** The commands that have not been sent yet. @type {any[]} */
    this.queue = [];
    this.isBusy = false;
    this.timer = 0;
    byId("run").addEventListener("click", () => this.run());
    byId("continue").addEventListener("click", () => this.player.go("last"));
    byId("stop").addEventListener("click", () => this.stop());
  }

  /** Ends the run, if there is one. @param {string} advice */
  end(advice = "Press Run, or step through the program.") {
    this.remote?.end();
    [this.remote, this.queue, this.isBusy] = [null, [], false];
    clearTimeout(this.timer);
    this.player.clear(advice);
    this.page.show(null);
    this.enableButtons();
  }

  run() {
    this.end("Starting…");
    this.go("run");
  }

  stop() {
    this.player.setPlaying(false);
    if (!this.canStop()) return;
    this.queue = [];
    this.send("interrupt");
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.end("Stopped."), PATIENCE);
  }

  /** With no run, a step starts one and stays at its first line. @param {Motion} motion */
  go(motion) {
    const breakpoints = this.page.breakpoints();
    if (this.remote) this.send({ go: { motion, breakpoints } });
    else if (motion === "run" || motion === "last")
      this.send({ go: { motion: "run", breakpoints } });
    else this.send("advance");
  }

  /** @param {number} step */
  goTo(step) {
    // Of the many places that a slider is dragged over, only the last matters.
    this.queue = this.queue.filter((command) => command.go?.motion.step === undefined);
    this.go({ step });
  }

  /** @param {import("#panes/links.js").Focus} focus */
  runTo({ spans }) {
    const breakpoints = [...this.page.breakpoints(), lineOf(spans[0][0])];
    this.send({ go: { motion: this.remote ? "last" : "run", breakpoints } });
  }

  /** A line of input, or `null` for its end. @param {string | null} line */
  type(line) {
    this.send({ type: line?.toWellFormed() ?? null });
  }

  updateBreakpoints() {
    if (this.remote) this.send({ break: this.page.breakpoints() });
  }

  redraw() {
    if (this.remote) this.send("advance");
  }

  /** All that has been printed, of which the pane has only the end. @returns {Promise<string>} */
  async wholeOutput() {
    return (await this.remote?.request({ run: { ask: "output" } })) ?? "";
  }

  /** @param {unknown} command One of those in src/tools/playground/run.rs. */
  async send(command) {
    this.queue.push(command);
    if (this.isBusy) return;
    const isNew = !this.remote;
    const remote = this.remote ?? new Remote();
    [this.remote, this.isBusy] = [remote, true];
    this.enableButtons();
    try {
      if (isNew && !(await this.start(remote))) throw new Error("it has errors");
      await this.obeyQueue(remote);
    } catch (error) {
      const cause = /** @type {Error} */ (error).message;
      if (remote === this.remote) this.end(`The program cannot be run: ${cause}.`);
    }
    // Otherwise the run has been ended meanwhile, and another may have begun.
    if (remote !== this.remote) return;
    this.isBusy = false;
    clearTimeout(this.timer);
    this.enableButtons();
  }

  /** @type {(remote: Remote) => Promise<boolean>} */
  async start(remote) {
    const program = await this.page.program();
    if (!data.isRunnable) return false;
    setOpen("stack", true);
    return remote.request({ start: program });
  }

  /** Sends the commands in turn, and goes on until the machine stands still. @param {Remote} remote */
  async obeyQueue(remote) {
    let [isRunning, drawnAt] = [false, performance.now()];
    while (isRunning || this.queue.length > 0) {
      const command = this.queue.shift() ?? "advance";
      const { unfolded } = this.player;
      const moment = await remote.call("move", { command, unfolded });
      isRunning = moment.state === "running";
      if (command === "interrupt") clearTimeout(this.timer);
      if (isRunning && performance.now() - drawnAt < DRAWING_INTERVAL) continue;
      this.player.show(moment);
      this.page.show(moment);
      drawnAt = performance.now();
    }
  }

  canStop() {
    return this.isBusy || this.player.moment?.state === "asking";
  }

  enableButtons() {
    const isPaused = this.player.moment?.state === "paused";
    byId("stop").toggleAttribute("disabled", !this.canStop());
    byId("continue").toggleAttribute("disabled", !isPaused);
  }
}
