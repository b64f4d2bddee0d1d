// Writes `dist`: the extension as one file, and a grammar and a configuration for each language.
//
// The colours come from `cmc lsp`. A grammar here finds only comments and strings, which VS Code
// must know by itself in order to match brackets and to close quotes.

import { mkdir, rm, writeFile } from "node:fs/promises";
import { build } from "esbuild";

/**
 * @typedef {object} Syntax
 * @property {string[]} lineComments What starts a comment that ends with its line.
 * @property {[string, string][]} blockComments What starts and ends any other comment.
 * @property {string[]} quotes
 * @property {boolean} [escapes] Whether a backslash hides a quote.
 * @property {boolean} [longStrings] Whether a string may span lines.
 * @property {[string, string][]} blocks The brackets round statements.
 */

/** @type {Record<string, Syntax>} */
const LANGUAGES = {
  cminus: { lineComments: [], blockComments: [["/*", "*/"]], quotes: [], blocks: [["{", "}"]] },
  atomic: {
    lineComments: ["//"],
    blockComments: [],
    quotes: ['"'],
    longStrings: true,
    blocks: [["{", "}"]],
  },
  "cmc-pascal": {
    lineComments: [],
    blockComments: [
      ["{", "}"],
      ["(*", "*)"],
    ],
    quotes: ["'"],
    blocks: [
      ["begin", "end"],
      ["repeat", "until"],
    ],
  },
  caju: {
    lineComments: ["#"],
    blockComments: [["{", "}"]],
    quotes: ['"', "'"],
    escapes: true,
    blocks: [["inicio", "fim"]],
  },
  lcc: { lineComments: ["//"], blockComments: [["/*", "*/"]], quotes: ['"'], blocks: [["{", "}"]] },
  "cmc-vm": {
    lineComments: ["//", "#"],
    blockComments: [],
    quotes: ['"'],
    escapes: true,
    blocks: [],
  },
};

/** The regular expression that matches just this text. @param {string} text @returns {string} */
function literal(text) {
  return text.replace(/[*(){}]/g, "\\$&");
}

/** @param {string} id @param {Syntax} syntax @returns {object} */
function grammar(id, syntax) {
  const patterns = [];
  for (const start of syntax.lineComments) {
    patterns.push({ name: "comment.line", match: `${literal(start)}.*` });
  }
  // In mili-Pascal, either end closes either kind of comment.
  const anyEnd = syntax.blockComments.map(([, end]) => literal(end)).join("|");
  for (const [start] of syntax.blockComments) {
    patterns.push({ name: "comment.block", begin: literal(start), end: anyEnd });
  }
  for (const quote of syntax.quotes) {
    patterns.push({
      name: "string.quoted",
      begin: quote,
      end: syntax.longStrings ? quote : `${quote}|$`,
      patterns: syntax.escapes ? [{ match: "\\\\." }] : [],
    });
  }
  return { scopeName: `source.${id}`, patterns };
}

/** @param {Syntax} syntax @returns {object} */
function configuration(syntax) {
  const brackets = [["(", ")"], ["[", "]"], ...syntax.blocks];
  const signs = brackets.filter(([open]) => open.length === 1);
  const pairs = [...signs, ...syntax.quotes.map((quote) => [quote, quote])];
  return {
    comments: { lineComment: syntax.lineComments[0], blockComment: syntax.blockComments[0] },
    brackets,
    colorizedBracketPairs: signs,
    surroundingPairs: pairs,
    autoClosingPairs: pairs.map(([open, close]) => ({ open, close, notIn: ["string", "comment"] })),
  };
}

await rm("dist", { recursive: true, force: true });
await mkdir("dist");
for (const [id, syntax] of Object.entries(LANGUAGES)) {
  await writeFile(`dist/${id}.grammar.json`, JSON.stringify(grammar(id, syntax)));
  await writeFile(`dist/${id}.configuration.json`, JSON.stringify(configuration(syntax)));
}
await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
