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
    vscode.workspace.onDidChangeConfiguration(followSettings),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.needsStop()) await stopping.dispose();
}

/** The client could send the settings itself, but would then send them to a server that is ending. */
function followSettings(change: vscode.ConfigurationChangeEvent): void {
  if (change.affectsConfiguration("cmc.path")) {
    void restart();
  } else if (change.affectsConfiguration("cmc") && client?.isRunning()) {
    const settings = { cmc: vscode.workspace.getConfiguration("cmc") };
    void client.sendNotification("workspace/didChangeConfiguration", { settings });
  }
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
    },
  );
  await client.start();
}
