import * as fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { runAsync } from "../../catalog/cli/program.js";
import { afterTest } from "../support/clean-up.js";
import { gridMesh } from "../support/grid-mesh.js";
import { level, png } from "../support/scene-files.js";

/** A scene with enough geometry to be worth packing. */
export const terrain = (name, more = {}) => level(name, { meshes: [gridMesh(`${name}-ground`, 12)], ...more });

export const catalogOf = (entries, more = {}) => ({
  version: 1,
  entries: Object.entries(entries).map(([address, path]) => ({ address, path })),
  ...more,
});

/** Two levels that share a texture, and a data file. */
export const game = () => ({
  "content/catalog.json": catalogOf(
    { forest: "levels/forest.babylon", hard: "hard.json" },
    { buildScenes: ["levels/Title.babylon"] },
  ),
  "content/levels/forest.babylon": terrain("forest", { texture: "../textures/bark.png" }),
  "content/levels/Title.babylon": level("title", { texture: "../textures/bark.png" }),
  "content/textures/bark.png": png([90, 60, 30]),
  "content/hard.json": { speed: 3 },
});

/** A project in a temporary folder, removed after the test. */
export class Workspace {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "addressables-")));

  constructor(files = {}) {
    afterTest(() => fs.rmSync(this.root, { recursive: true, force: true }));
    // The cache goes here, and not into the home folder.
    fs.mkdirSync(this.path("node_modules"));
    this.write(files);
  }

  path(name: string) {
    return path.join(this.root, name);
  }

  write(files) {
    for (const [name, body] of Object.entries(files)) {
      const isRaw = typeof body === "string" || ArrayBuffer.isView(body);
      fs.writeFileSync(this.prepare(name), isRaw ? body : JSON.stringify(body, null, 2));
    }
  }

  move(from: string, to: string) {
    fs.renameSync(this.path(from), this.prepare(to));
  }

  link(name: string, target: string) {
    fs.symlinkSync(this.path(target), this.prepare(name));
  }

  remove(name: string) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  has(name: string) {
    return fs.existsSync(this.path(name));
  }

  bytes(name: string) {
    return fs.readFileSync(this.path(name));
  }

  text(name: string) {
    return this.bytes(name).toString();
  }

  json(name: string) {
    return JSON.parse(this.text(name));
  }

  /** Each file under a folder with its content and, with `stamps`, what shows that it was written again. */
  snapshot(folder: string, { stamps = false } = {}) {
    const files = {};
    for (const name of fs.readdirSync(this.path(folder), { recursive: true }).sort()) {
      const stats = fs.statSync(this.path(`${folder}/${name}`));
      if (!stats.isFile()) continue;
      files[name] =
        this.bytes(`${folder}/${name}`).toString("base64") + (stamps ? ` ${stats.ino} ${stats.mtimeMs}` : "");
    }
    return files;
  }

  /** Runs the command. Words that start with "./" are paths in the workspace, and its own path is left out of the output. */
  async run(commandLine: string, { env = {}, isTTY = false } = {}) {
    const printed = { stdout: "", stderr: "" };
    const stream = (name: string) => ({ isTTY, write: (text: string) => (printed[name] += text) });
    const args = commandLine.match(/\S+/g)?.map((word) => (word.startsWith("./") ? this.path(word) : word)) ?? [];
    const listenForStop = () => AbortSignal.abort();
    const code = await runAsync(args, { stdout: stream("stdout"), stderr: stream("stderr"), env, listenForStop });
    const shorten = (text: string) => text.replace(new RegExp(`[\\w./-]*${path.basename(this.root)}/?`, "g"), "");
    return { code, stdout: shorten(printed.stdout), stderr: shorten(printed.stderr) };
  }

  private prepare(name: string) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    return this.path(name);
  }
}
