import { spawn } from "node:child_process";
import { once } from "node:events";
import { gridMesh } from "../support/grid-mesh.js";
import { level, png } from "../support/scene-files.js";
import { tool } from "./support/packed.js";

/** A folder of exports, with no catalog yet. */
export const exportsFolder = () => ({
  "content/levels/forest.babylon": level("forest", { texture: "bark.png", meshes: [gridMesh("ground", 12)] }),
  "content/levels/bark.png": png([90, 60, 30]),
  "content/hard.json": { speed: 3 },
});

export const CATALOG = {
  version: 1,
  entries: [
    { address: "levels/forest", path: "levels/forest.babylon", labels: ["chapter1"] },
    { address: "hard", path: "hard.json" },
  ],
};

/** Starts an installed command. `printed` fills as it runs, and `ended` gives it with the exit code. */
export function start(app: string, cwd: string, [name, ...args]: string[], more = {}) {
  const env = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, CI: undefined, ...more };
  const child = spawn(tool(app, name), args, { cwd, env });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (printed[stream] += text));
  return { child, printed, ended: once(child, "close").then(([code]) => ({ code, ...printed })) };
}

export const startCommand = (app: string, cwd: string, commandLine: string, env = {}) =>
  start(app, cwd, ["babylon-addressables", ...commandLine.split(" ")], env);
