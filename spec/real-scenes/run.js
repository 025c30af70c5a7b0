// Checks every scene in a folder.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { parseArgs } from "node:util";
import { removeWorkOnExit } from "../package/support/packed.js";
import { buildScenes } from "./build-scenes.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { build: { type: "boolean" }, catalog: { type: "string" }, only: { type: "string" } },
});
const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? ".", file);
if (positionals.length !== 1 || !existsSync(fromCaller(positionals[0])) || (values.build && values.catalog)) {
  console.error("Usage: npm run test:scenes -- <folder> [--build | --catalog <built catalog.json>] [--only <pattern>]");
  process.exit(2);
}

removeWorkOnExit();
const folder = fromCaller(positionals[0]);
const catalog = values.build ? await buildScenes(folder) : values.catalog && fromCaller(values.catalog);

const playwright = createRequire(import.meta.url).resolve("@playwright/test/cli");
const filter = values.only ? ["--grep", values.only] : [];
const { status } = spawnSync(process.execPath, [playwright, "test", "--project=real-scenes", ...filter], {
  stdio: "inherit",
  env: { ...process.env, SCENES: folder, SCENES_CATALOG: catalog ?? "" },
});
process.exit(status ?? 1);
