// The panes of the compiler's phases, which both pages have, kept in step with the data.

import { data } from "./data.js";
import { GraphPane } from "./graph.js";
import { assemblyPane, SymbolsPane, tacPane, tokensPane, treePane } from "./listings.js";
import { PassesPane } from "./passes.js";
import { setNote } from "./workspace.js";

export class PhasePanes {
  constructor() {
    this.tokens = tokensPane();
    this.tree = treePane();
    this.symbols = new SymbolsPane();
    this.tac = tacPane();
    this.graph = new GraphPane();
    this.passes = new PassesPane();
    this.assembly = assemblyPane();
  }

  /** @returns {import("./pane.js").Pane[]} */
  all() {
    return Object.values(this);
  }

  /** Shows the present data. A pane whose phase failed keeps its last rows, marked as outdated. */
  update() {
    const nothing = { rows: [], total: 0 };
    this.tokens.update(data.tokens ?? nothing);
    if (data.tree) this.tree.update(data.tree);
    if (data.symbols) this.symbols.update(data.symbols);
    if (data.tac) this.tac.update(data.tac);
    if (data.graphs) this.graph.update(data.graphs);
    if (data.passes) this.passes.setPasses(data.passes);
    if (data.assembly) this.assembly.update(data.assembly);
    for (const pane of this.all()) {
      if (hasPhase(pane.id)) continue;
      pane.outdate();
      setNote(pane.id, data.isRunnable ? "" : "waits for a correct program");
    }
  }

  /** Forgets the rows of a program that is no longer open. */
  clear() {
    for (const pane of [this.tree, this.symbols, this.tac, this.graph, this.assembly]) {
      pane.update({ rows: [], total: 0 });
    }
    this.passes.setPasses([]);
  }
}

/** Whether the data has the rows of a section. @type {(id: string) => boolean} */
export function hasPhase(id) {
  const { tokens, tree, symbols, tac, graphs, passes, assembly } = data;
  return Boolean({ tokens, tree, symbols, tac, graph: graphs, passes, assembly }[id]);
}
