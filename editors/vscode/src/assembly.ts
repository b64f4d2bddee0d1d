// Shows a source's assembly beside it. The assembly follows the text as it is typed, and the
// instructions of the cursor's line are marked.

import * as vscode from "vscode";
import { findCmc, run } from "./command";
import { languageOf } from "./languages";

const SCHEME = "cmc-assembly";

/** How long typing must pause before the source is compiled again. */
const PAUSE_IN_MILLISECONDS = 300;

/** `cmc asm` puts a comment such as `// 12: x = 1;` above the code of each line. */
const LINE_COMMENT = /^\s*\/\/ (\d+): /;

export function registerAssemblyView(): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const mark = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.wordHighlightBackground"),
  });
  let pause: NodeJS.Timeout | undefined;

  function refresh(): void {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme === SCHEME) changed.fire(uri);
    }
  }

  return [
    changed,
    mark,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: compile,
    }),
    vscode.commands.registerCommand("cmc.showAssembly", async (clicked?: vscode.Uri) => {
      const source = clicked ?? vscode.window.activeTextEditor?.document.uri;
      if (source === undefined) return;
      refresh();
      const options = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
      await vscode.window.showTextDocument(assemblyOf(source), options);
      markCursorLine(mark);
    }),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (document.uri.scheme === SCHEME) {
        markCursorLine(mark);
      } else if (languageOf(document) !== undefined) {
        clearTimeout(pause);
        pause = setTimeout(refresh, PAUSE_IN_MILLISECONDS);
      }
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("cmc")) refresh();
    }),
    vscode.window.onDidChangeTextEditorSelection(() => markCursorLine(mark)),
  ];
}

/** The address of a source's assembly. It carries the source's own address. */
function assemblyOf(source: vscode.Uri): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `${source.path}.vm`, query: source.toString() });
}

/** The assembly, or else the source's errors as comments. */
async function compile(assembly: vscode.Uri): Promise<string> {
  const source = await vscode.workspace.openTextDocument(vscode.Uri.parse(assembly.query));
  const command = await findCmc();
  if (command === undefined) return "// The cmc command was not found.\n";
  const words = ["asm", "--lang", languageOf(source) ?? "cminus", "-"];
  const { succeeded, output, errors } = await run(command, words, source.getText());
  if (succeeded) return output;
  const name = source.uri.path.slice(source.uri.path.lastIndexOf("/") + 1);
  const message = `There is no assembly until this is mended.\n\n${errors.trimEnd()}`;
  return message.replaceAll("<stdin>", () => name).replace(/^/gm, "// ");
}

function markCursorLine(mark: vscode.TextEditorDecorationType): void {
  const source = vscode.window.activeTextEditor;
  if (source === undefined) return;
  const address = assemblyOf(source.document.uri).toString();
  for (const view of vscode.window.visibleTextEditors) {
    if (view.document.uri.toString() !== address) continue;
    const ranges = codeOfLine(view.document, source.selection.active.line + 1);
    view.setDecorations(mark, ranges);
    if (ranges.length > 0) {
      view.revealRange(ranges[0], vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }
}

/** The lines of the assembly that come from one line of the source, which counts from 1. */
function codeOfLine(assembly: vscode.TextDocument, wanted: number): vscode.Range[] {
  const ranges: vscode.Range[] = [];
  let sourceLine: number | undefined;
  for (let index = 0; index < assembly.lineCount; index++) {
    const { text, range } = assembly.lineAt(index);
    const comment = LINE_COMMENT.exec(text);
    if (comment) {
      sourceLine = Number(comment[1]);
    } else if (text === "") {
      sourceLine = undefined;
    }
    const isLabel = !text.startsWith(" ");
    if (sourceLine === wanted && !isLabel) ranges.push(range);
  }
  return ranges;
}
