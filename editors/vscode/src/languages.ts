// The languages that package.json registers.

import type { TextDocument } from "vscode";

/** Two ids have a prefix, because other extensions use `pascal` and `vm` for other languages. */
export const LANGUAGE_IDS = ["cminus", "atomic", "cmc-pascal", "caju", "lcc", "cmc-vm"];

/** What `--lang` calls a document's language, if it is one of ours. */
export function languageOf(document: TextDocument): string | undefined {
  const id = document.languageId;
  return LANGUAGE_IDS.includes(id) ? id.replace(/^cmc-/, "") : undefined;
}
