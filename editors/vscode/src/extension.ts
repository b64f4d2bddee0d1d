// Connects VS Code to `cmc lsp`, `cmc dap` and `cmc asm`, which do all the work.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { registerAssemblyView } from "./assembly";
import { findCmc } from "./command";
import { registerDebugger } from "./debugging";
import { LANGUAGE_IDS } from "./languages";

let client: LanguageClient | undefined;
/** Restarts take turns, so that there is never a second server. */
let lastRestart: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    ...registerAssemblyView(),
    ...registerDebugger(),
    vscode.commands.registerCommand("cmc.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("cmc.path")) void restart();
    }),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.needsStop()) await stopping.dispose();
}

function restart(): Promise<void> {
  lastRestart = lastRestart.then(deactivate, deactivate).then(start, start);
  return lastRestart;
}

async function start(): Promise<void> {
  const command = await findCmc();
  if (command === undefined) return;
  client = new LanguageClient(
    "cmc",
    { command, args: ["lsp"] },
    {
      documentSelector: LANGUAGE_IDS.map((language) => ({ language })),
      initializationOptions: () => vscode.workspace.getConfiguration("cmc"),
      synchronize: { configurationSection: "cmc" },
    },
  );
  await client.start();
}
