// Keeps the phases up to date with the text. It works on one text at a time, and then takes the
// latest, so those that were typed in between cost nothing.

import { Failure, Remote } from "./remote.js";

/** @typedef {import("./program.js").Program} Program */
/** @typedef {import("#panes/data.js").Phases} Phases */

/** How long a newer text waits for an older one before that is given up, in milliseconds. */
const PATIENCE = 2000;

/** What stands in for the phases if the compiler itself fails. @type {(cause: string) => Phases} */
function internalError(cause) {
  const message = `cmc has failed on this program, which is a mistake in cmc: ${cause}`;
  /** @type {import("#panes/data.js").Problem} */
  const problem = {
    severity: "error",
    message,
    text: message,
    explanation: null,
    span: [0, 0],
    fix: null,
  };
  const problems = [problem];
  return { isAssembly: false, isRunnable: false, takesArguments: false, problems, problemCount: 1 };
}

export class Analyser {
  /** @param {(program: Program, phases: Phases) => void} show */
  constructor(show) {
    this.show = show;
    this.remote = new Remote();
    /** @type {{program: Program, withPasses: boolean} | null} */
    this.wanted = null;
    /** It settles once the latest text is shown. @type {Promise<void> | null} */
    this.work = null;
    this.timer = 0;
  }

  /** @type {(program: Program, withPasses: boolean) => void} */
  request(program, withPasses) {
    this.wanted = { program, withPasses };
    if (this.work) this.timer ||= window.setTimeout(() => this.remote.end(), PATIENCE);
    else this.work = this.catchUp();
  }

  async catchUp() {
    try {
      while (this.wanted) {
        const job = this.wanted;
        this.wanted = null;
        const phases = await this.analyse(job);
        clearTimeout(this.timer);
        this.timer = 0;
        if (phases) this.show(job.program, phases);
      }
    } finally {
      this.work = null;
    }
  }

  /**
   * @param {{program: Program, withPasses: boolean}} job
   * @returns {Promise<Phases | null>} Nothing, if it was given up for a newer text.
   */
  async analyse(job) {
    try {
      return await this.remote.request({ analyse: job });
    } catch (error) {
      // After a trap, the module's memory may be in any state.
      this.remote.end();
      this.remote = new Remote();
      if (this.wanted) return null;
      if (!(error instanceof Failure && error.lacking)) return internalError(`${error}`);
      const refuse = { program: { name: job.program.name }, lacking: error.lacking };
      return this.remote.request({ refuse }).catch(() => null);
    }
  }
}
