// Checks every scene in a folder: npm run test:scenes -- <folder> [--catalog <built catalog.json>] [--only <pattern>]
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { catalog: { type: "string" }, only: { type: "string" } },
});
const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? ".", file);
if (positionals.length !== 1 || !existsSync(fromCaller(positionals[0]))) {
  console.error("Usage: npm run test:scenes -- <folder> [--catalog <built catalog.json>] [--only <pattern>]");
  process.exit(2);
}

const playwright = createRequire(import.meta.url).resolve("@playwright/test/cli");
const filter = values.only ? ["--grep", values.only] : [];
const { status } = spawnSync(process.execPath, [playwright, "test", "--project=real-scenes", ...filter], {
  stdio: "inherit",
  env: {
    ...process.env,
    SCENES: fromCaller(positionals[0]),
    SCENES_CATALOG: values.catalog ? fromCaller(values.catalog) : "",
  },
});
process.exit(status ?? 1);
