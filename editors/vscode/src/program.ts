/** Finds the kibilint program: by a setting, in the workspace's Python environment, or on the PATH. */

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

const isWindows = process.platform === "win32";
const NAME = isWindows ? "kibilint.exe" : "kibilint";
const PROGRAMS = isWindows ? "Scripts" : "bin";

/** The part of the Python extension's API that is used here. */
interface PythonApi {
  environments: {
    getActiveEnvironmentPath(folder?: vscode.Uri): { path: string };
    onDidChangeActiveEnvironmentPath: vscode.Event<unknown>;
  };
}

export async function pythonExtension(): Promise<PythonApi | undefined> {
  if (!vscode.workspace.isTrusted) {
    return undefined;
  }
  try {
    return await vscode.extensions.getExtension<PythonApi>("ms-python.python")?.activate();
  } catch {
    return undefined; // its failure is no reason to stop checking
  }
}

/** `configured` is the `kibilint.path` setting. If that is set, nothing else is tried. */
export async function findProgram(configured: string): Promise<string | undefined> {
  const folders = (vscode.workspace.workspaceFolders ?? []).map((each) => each.uri.fsPath);
  // Even the user's own setting or PATH may lead into the workspace, as `.venv/bin` does.
  const mayRun = (file: string) =>
    isExecutable(file) && (vscode.workspace.isTrusted || !folders.some((top) => isIn(file, top)));
  if (configured && configured === path.basename(configured)) {
    return onPath(configured).find(mayRun);
  }
  if (configured) {
    const expanded = configured
      .replace(/^~(?=[/\\])/, homedir())
      .replace("${workspaceFolder}", folders[0] ?? "");
    return [path.resolve(folders[0] ?? homedir(), expanded)].find(mayRun);
  }
  return [...(await inEnvironments(folders)), ...onPath(NAME)].find(mayRun);
}

async function inEnvironments(folders: string[]): Promise<string[]> {
  const usual = folders.flatMap((folder) =>
    [".venv", "venv"].map((name) => path.join(folder, name, PROGRAMS, NAME)),
  );
  const python = await pythonExtension();
  const chosen = python?.environments.getActiveEnvironmentPath().path;
  if (!chosen || !path.isAbsolute(chosen)) {
    return usual;
  }
  // The path is that of an interpreter, or of an environment's folder.
  const above = path.dirname(chosen);
  const places = [above, path.join(above, PROGRAMS), path.join(chosen, PROGRAMS)];
  return [...places.map((place) => path.join(place, NAME)), ...usual];
}

function onPath(name: string): string[] {
  // A relative entry, such as `.`, would mean the workspace.
  const folders = (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((each) => path.isAbsolute(each));
  const names = isWindows ? [name, `${name}.exe`] : [name];
  return folders.flatMap((folder) => names.map((each) => path.join(folder, each)));
}

function isIn(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
