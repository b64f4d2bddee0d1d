// Finds the `cmc` command and runs it, and says what to do if it is missing.

import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import * as vscode from "vscode";

const INSTALL = 'Install it with "cargo install --locked --path ." in the folder of its source';

export interface Outcome {
  succeeded: boolean;
  output: string;
  errors: string;
}

/** The full path of a `cmc` that works. If there is none, the user is told what to do. */
export async function findCmc(): Promise<string | undefined> {
  const chosen = vscode.workspace.getConfiguration("cmc").get("path", "").trim();
  const found = candidates(chosen).find(isFile);
  if (found === undefined) {
    const problem = chosen
      ? `There is no cmc at "${chosen}". Give its full path in the setting cmc.path, or empty that.`
      : `The cmc command was not found. ${INSTALL}, or give its path in the setting cmc.path.`;
    void offerRemedies(problem);
    return undefined;
  }
  if (!(await run(found, ["lsp", "--help"])).succeeded) {
    void offerRemedies(`"${found}" cannot be run, or is too old for this extension. ${INSTALL}.`);
    return undefined;
  }
  return found;
}

/** The user's settings, as the variables of the environment that `cmc` reads. */
export function settingsAsVariables(): Record<string, string> {
  const settings = vscode.workspace.getConfiguration("cmc");
  return {
    CMC_EXTENDED: settings.get("extended") ? "1" : "0",
    CMVM_DIALECT: settings.get("dialect", ""),
  };
}

/** Runs a command to its end, with `input` as its standard input. */
export function run(command: string, words: string[], input = ""): Promise<Outcome> {
  const env = { ...process.env, ...settingsAsVariables() };
  return new Promise((resolve) => {
    const options = { env, maxBuffer: 1 << 28, timeout: 60_000 };
    const child = execFile(command, words, options, (failure, output, errors) => {
      resolve({ succeeded: failure === null, output, errors: errors || (failure?.message ?? "") });
    });
    // A command that ends without reading its input reports its own failure.
    child.stdin?.on("error", () => {});
    child.stdin?.end(input);
  });
}

/** Only full paths count, so that a `cmc` in a student's folder is never run by accident. */
function candidates(chosen: string): string[] {
  const suffix = process.platform === "win32" ? ".exe" : "";
  let paths: string[];
  if (chosen && chosen !== "cmc") {
    const expanded = chosen.replace(/^~(?=[/\\])/, homedir);
    paths = [expanded, expanded + suffix];
  } else {
    // An editor that is started from the desktop often lacks Cargo's folder on its PATH.
    const cargo = path.join(process.env.CARGO_HOME ?? path.join(homedir(), ".cargo"), "bin");
    const folders = [...(process.env.PATH ?? "").split(path.delimiter), cargo];
    paths = folders.map((folder) => path.join(folder, `cmc${suffix}`));
  }
  return paths.filter((candidate) => path.isAbsolute(candidate));
}

function isFile(candidate: string): boolean {
  try {
    return statSync(candidate).isFile();
  } catch {
    return false;
  }
}

async function offerRemedies(problem: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(problem, "Open the Setting", "Try Again");
  if (choice === "Open the Setting") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "cmc.path");
  } else if (choice === "Try Again") {
    await vscode.commands.executeCommand("cmc.restart");
  }
}
