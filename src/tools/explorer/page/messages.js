// The errors, the warnings and the fault of the run, in full, as the command line prints them.

import { data } from "./data.js";
import { legible, make, makeButton } from "./dom.js";
import { Pane } from "./pane.js";
import { noteCut, setPresent } from "./workspace.js";

/** @typedef {import("./data.js").Problem} Problem */

export class MessagesPane extends Pane {
  /** @param {(problem: Problem) => void} [applyFix] Only a page that can edit has one. */
  constructor(applyFix) {
    super("problems");
    this.applyFix = applyFix;
    /** Those that the run has met. @type {Problem[]} */
    this.runProblems = [];
  }

  /** @param {Problem[]} problems */
  setRunProblems(problems) {
    if (problems.length === 0 && this.runProblems.length === 0) return;
    this.runProblems = problems;
    this.update();
  }

  update() {
    const problems = [...this.runProblems, ...data.problems];
    setPresent("problems", problems.length > 0);
    noteCut("problems", data.problems.length, data.problemCount);
    this.setSpans(problems.map(({ span }) => [span]));
    this.view.replaceChildren(...problems.map((problem, row) => this.drawMessage(problem, row)));
  }

  /** @type {(problem: Problem, row: number) => HTMLElement} */
  drawMessage(problem, row) {
    const [first, ...rest] = legible(problem.text).trimEnd().split("\n");
    const heading = make("strong", problem.severity, first);
    const element = make("div", "message", heading, make("pre", "", rest.join("\n")));
    if (problem.explanation) {
      const summary = make("summary", "", "What does this mean?");
      element.append(make("details", "", summary, make("pre", "", problem.explanation)));
    }
    element.dataset.row = `${row}`;
    if (this.applyFix && problem.fix) {
      const apply = () => this.applyFix?.(problem);
      element.prepend(makeButton(`Apply the fix: ${problem.fix.title}`, apply, "Apply the fix"));
    }
    return element;
  }
}
