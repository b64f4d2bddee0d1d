// Starts `cmc dap`, makes F5 debug the open file, and asks for input when the program reads.

import path from "node:path";
import * as vscode from "vscode";
import { findCmc, settingsAsVariables } from "./command";
import { languageOf } from "./languages";

export function registerDebugger(): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider("cmc", {
      resolveDebugConfiguration: complete,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("cmc", {
      async createDebugAdapterDescriptor(): Promise<vscode.DebugAdapterDescriptor> {
        const command = await findCmc();
        if (command === undefined) throw new Error("The cmc command was not found.");
        return new vscode.DebugAdapterExecutable(command, ["dap"], { env: settingsAsVariables() });
      },
    }),
    vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event }) => {
      if (session.type === "cmc" && event === "inputNeeded") void askForInput(session);
    }),
  ];
}

/** Fills in what a configuration leaves out. It gives `undefined` to cancel the session. */
async function complete(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  if ((await findCmc()) === undefined) return undefined;
  const strict = vscode.workspace.getConfiguration("cmc").get("strict", false);
  const defaults = { cwd: folder?.uri.fsPath, strict };
  if (given.program) return { ...defaults, ...given };

  const document = vscode.window.activeTextEditor?.document;
  const lang = document && languageOf(document);
  if (document?.uri.scheme !== "file" || lang === undefined) {
    void vscode.window.showErrorMessage("To debug a program, open it, and save it if it is new.");
    return undefined;
  }
  const program = document.uri.fsPath;
  const name = given.name ?? path.basename(program);
  // With no breakpoint, the program would run to its end and there would be nothing to see.
  const stopOnEntry = !hasBreakpoint(document);
  return {
    ...defaults,
    lang,
    stopOnEntry,
    ...given,
    type: "cmc",
    request: "launch",
    name,
    program,
  };
}

function hasBreakpoint(document: vscode.TextDocument): boolean {
  return vscode.debug.breakpoints.some(
    (breakpoint) =>
      breakpoint.enabled &&
      breakpoint instanceof vscode.SourceBreakpoint &&
      breakpoint.location.uri.toString() === document.uri.toString(),
  );
}

/** The debug console takes the line too, so the box closes once the program stops or ends. */
async function askForInput(session: vscode.DebugSession): Promise<void> {
  const closing = new vscode.CancellationTokenSource();
  const listeners = [
    vscode.debug.onDidTerminateDebugSession(() => closing.cancel()),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item instanceof vscode.DebugStackFrame) closing.cancel();
    }),
  ];
  const options = {
    title: "The program is waiting for input",
    prompt: "Type a line, or ^D to end the input.",
    ignoreFocusOut: true,
  };
  const line = await vscode.window.showInputBox(options, closing.token);
  vscode.Disposable.from(closing, ...listeners).dispose();
  if (line === undefined) return;
  vscode.debug.activeDebugConsole.appendLine(line);
  try {
    await session.customRequest("input", line === "^D" ? {} : { line });
  } catch {
    // The program no longer waits, and VS Code has shown the adapter's message.
  }
}
