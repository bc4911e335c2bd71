// Drives the packaged extension in a real VS Code: code-server on loopback, shown by Chromium.
// It needs `kibilint`, `code-server` and `chromium` on the PATH. Screenshots go to dist/screenshots.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const home = fs.mkdtempSync(path.join(tmpdir(), "kibilint-editor-"));
const project = path.join(home, "project");
const trace = path.join(home, "ran");
const folders = ["--user-data-dir", `${home}/data`, "--extensions-dir", `${home}/extensions`];
const env = { ...process.env, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home };
const UPLOAD = "MAX_BYTES = 10 * 1024 * 1024  # 10 MB\n\nIDLE_SECONDS = 3600\n";

/** @param {string} source */
const cell = (source) => ({
  cell_type: "code",
  metadata: {},
  outputs: [],
  execution_count: null,
  source,
});
const FILES = {
  "project/kibilint.toml": "",
  "project/upload.py": UPLOAD,
  "project/guide.md": "A slab is 64 kiB long.\n",
  "project/page.mdx": "A page is 4 kiB long.\n",
  "project/settings.md":
    "# Settings\n\n| variable | default |\n|---|---|\n| `IDLE_SECONDS` | 900 |\n\nA slab is 64 MiB.\n",
  "project/sizes.ipynb": JSON.stringify({
    cells: [cell("STEP = 1024 * 1024"), cell("limit = 4 * STEP  # 4 MB")],
    metadata: { language_info: { name: "python" } },
    nbformat: 4,
    nbformat_minor: 4,
  }),
  // Neither of these may run until the workspace is trusted.
  "project/.vscode/settings.json": JSON.stringify({ "kibilint.args": ["--plugin", "plugin.py"] }),
  "project/plugin.py": `open(${JSON.stringify(trace)}, "w").close()\n`,
  "project/.venv/bin/kibilint": `#!/bin/sh\n: > '${trace}'\n`,
  "data/User/settings.json": JSON.stringify({
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "security.workspace.trust.startupPrompt": "never",
    "editor.codeActionsOnSave": { "source.fixAll.kibilint": "explicit" },
    "editor.minimap.enabled": false,
    "files.autoSave": "off",
    "chat.disableAIFeatures": true,
    "extensions.autoCheckUpdates": false,
    "extensions.ignoreRecommendations": true,
    "telemetry.telemetryLevel": "off",
  }),
};

/** @type {import("node:child_process").ChildProcess} */
let server;
/** @type {import("playwright-core").Browser} */
let browser;
/** @type {import("playwright-core").Page} */
let page;

/** @param {string} name */
function which(name) {
  const places = (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((each) => path.join(each, name));
  return places.find((each) => fs.existsSync(each)) ?? assert.fail(`${name} is not on the PATH`);
}

/** @returns {Promise<string>} */
function startServer() {
  // conda-forge's code-server needs the newer Node.js that is installed beside it.
  const PATH = [path.dirname(which("code-server")), process.env.PATH].join(path.delimiter);
  const flags = "--auth=none --bind-addr=127.0.0.1:0 --disable-telemetry --disable-update-check";
  server = spawn(which("code-server"), [...folders, ...flags.split(" ")], {
    // Without VSCODE_CLI, the editor would take its PATH from a login shell.
    env: { ...env, PATH, VSCODE_CLI: "1", EXTENSIONS_GALLERY: "{}" },
    detached: true,
  });
  return new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error("code-server has exited")));
    server.stdout?.on("data", (/** @type {Buffer} */ data) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(data.toString());
      if (address) resolve(address[0]);
    });
  });
}

before(async () => {
  for (const [name, text] of Object.entries(FILES)) {
    fs.mkdirSync(path.dirname(path.join(home, name)), { recursive: true });
    fs.writeFileSync(path.join(home, name), text, { mode: 0o755 });
  }
  execFileSync(which("code-server"), [...folders, "--install-extension", "dist/kibilint.vsix"], {
    env,
  });
  const address = await startServer();
  // No name resolves, so the browser reaches nothing but loopback.
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  browser = await chromium.launch({ executablePath: which("chromium"), args });
  page = await browser.newPage({ viewport: { width: 1000, height: 520 } });
  page.setDefaultTimeout(20_000);
  await page.goto(`${address}/?folder=${project}`);
  await page.locator(".explorer-folders-view").getByText("upload.py").waitFor();
});

after(async () => {
  await browser?.close();
  if (server?.pid) process.kill(-server.pid);
  await sleep(500);
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

/** @param {string} name */
async function open(name) {
  await page.keyboard.press("Escape");
  await page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
  await page.locator(".tab.active", { hasText: name }).waitFor();
}

/** Puts the mouse on the middle of the first underlined finding. @param {string} level */
async function pointAt(level) {
  const underline = page.locator(`.squiggly-${level}:visible`).first();
  await underline.waitFor();
  await sleep(500);
  const box = (await underline.boundingBox()) ?? assert.fail("the finding is not shown");
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 3 });
}

/** @param {string | RegExp} text */
const hoverWith = (text) => page.locator(".monaco-hover:visible", { hasText: text }).waitFor();
/** @param {string} name */
const screenshot = (name) => page.screenshot({ path: `dist/screenshots/${name}.png` });

/** @param {string} title */
async function quickFix(title) {
  await page.mouse.down();
  await page.mouse.up();
  await sleep(500);
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget", { hasText: title }).waitFor();
  await screenshot(`quick-fix-${await page.locator(".tab.active").innerText()}`.trim());
  await page.keyboard.press("Enter");
  await page.locator(".squiggly-error:visible").waitFor({ state: "detached" });
}

/** @param {string} name @param {string} expected */
async function saved(name, expected) {
  await page.keyboard.press("Control+s");
  const read = () => fs.readFileSync(path.join(project, name), "utf8");
  for (let tries = 0; tries < 100 && !read().includes(expected); tries++) await sleep(200);
  assert.ok(read().includes(expected), read());
}

await test("the extension", async (suite) => {
  /** @param {string} title @param {() => Promise<void>} steps */
  const check = (title, steps) =>
    suite.test(title, () => steps().finally(() => screenshot(title.replaceAll(" ", "-"))));

  await check("a diagnostic and a hover", async () => {
    await open("upload.py");
    await pointAt("error");
    await hoverWith("10 MB is 10,000,000 bytes, but this is 10,485,760");
    await hoverWith(/binary/);
  });

  await check("a quick fix", async () => {
    await pointAt("error");
    await quickFix("MiB");
    await saved("upload.py", "# 10 MiB");
  });

  await check("a fix on saving", async () => {
    await open("guide.md");
    await pointAt("warning");
    await saved("guide.md", "64 KiB");
  });

  await check("an MDX file", async () => {
    await open("page.mdx");
    await pointAt("warning");
    await hoverWith("wrong-case");
  });

  await check("a proof in another file", async () => {
    await open("settings.md");
    await pointAt("error");
    await hoverWith(/the default is 3,600.*upload\.py\(3, 16\)/s);
  });

  await check("a notebook cell", async () => {
    await open("sizes.ipynb");
    await pointAt("error");
    await hoverWith("4,194,304");
    await screenshot("notebook-hover");
    await quickFix("MiB");
    await saved("sizes.ipynb", "# 4 MiB");
  });

  await check("nothing of an untrusted workspace has run", async () => {
    await page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
    assert.ok(!fs.existsSync(trace));
  });

  await check("advice when the program is missing", async () => {
    const file = path.join(home, "data/Machine/settings.json");
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, JSON.stringify({ "kibilint.path": "/no/such/kibilint" }));
    await page.locator(".notifications-toasts", { hasText: /no\/such.*pipx/s }).waitFor();
    fs.writeFileSync(file, "{}");
  });

  await check("a trusted workspace's own environment is used", async () => {
    await page.locator(".statusbar").getByText("Restricted Mode").click();
    await page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
    for (let tries = 0; tries < 150 && !fs.existsSync(trace); tries++) await sleep(200);
    assert.ok(fs.existsSync(trace));
  });
});
