/** Starts `kibilint server`, and starts it again when its settings change. The server does the rest. */

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findProgram, pythonExtension } from "./program";

const LANGUAGES = ["markdown", "mdx", "quarto", "rmd", "restructuredtext", "python"];
// With no extension for such a file, VS Code calls it plain text.
const FILES = "**/*.{mdx,qmd,Rmd,rmd,rest}";

let client: LanguageClient | undefined;
let restarts: Promise<void> = Promise.resolve();

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("kibilint");
  // One after another, so that two changes never leave two servers running.
  const restart = () =>
    (restarts = restarts
      .then(() => start(output))
      .catch((error) => output.appendLine(String(error))));
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("kibilint.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("kibilint")) {
        void restart();
      }
    }),
  );
  await restart();
  const python = await pythonExtension();
  python?.environments.onDidChangeActiveEnvironmentPath(restart, null, context.subscriptions);
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) {
    await running.stop();
  }
}

async function start(output: vscode.OutputChannel): Promise<void> {
  await deactivate();
  // In an untrusted workspace, VS Code leaves out that workspace's `path` and `args`.
  const settings = vscode.workspace.getConfiguration("kibilint");
  const configured = settings.get("path", "");
  const command = await findProgram(configured);
  if (!command) {
    void sayHowToInstall(configured);
    return;
  }
  output.appendLine(`Starting ${command}`);
  const args = [
    "server",
    `--clientProcessId=${process.pid}`,
    ...settings.get<string[]>("args", []),
  ];
  const languages = [...LANGUAGES, ...settings.get<string[]>("extraLanguages", [])];
  const documentSelector = [
    ...languages.flatMap((language) =>
      ["file", "untitled"].map((scheme) => ({ language, scheme })),
    ),
    { scheme: "file", pattern: FILES },
    { notebook: "*", language: "python" },
    { notebook: "*", language: "markdown" },
  ];
  client = new LanguageClient(
    "kibilint",
    { command, args },
    { documentSelector, outputChannel: output },
  );
  await client.start();
}

async function sayHowToInstall(configured: string): Promise<void> {
  const cause = configured
    ? `"${configured}", which the kibilint.path setting names, cannot be run.`
    : "kibilint was not found.";
  const advice =
    "To install it, run `pipx install /path/to/kibilint` on your copy of its source, " +
    "or set kibilint.path. Then run kibilint: Restart.";
  if (await vscode.window.showWarningMessage(`${cause} ${advice}`, "Open the setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "kibilint.path");
  }
}
