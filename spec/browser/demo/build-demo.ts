import { build } from "esbuild";
import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";

const CHECKOUT = path.resolve(import.meta.dirname, "../../..");

/** Builds both demos with the project's webpack configuration, and gives the folder. Any warning is a failure. */
export async function buildDemo(folder: string): Promise<string> {
  // The configuration imports the plugin from dist/, which may be stale. Bundled, it has today's sources.
  const config = path.join(folder, "webpack.config.mjs");
  await build({
    entryPoints: [path.join(CHECKOUT, "webpack.config.js")],
    outfile: config,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
    define: { "import.meta.dirname": JSON.stringify(CHECKOUT) },
  });
  const site = path.join(folder, "site");
  const webpack = path.join(CHECKOUT, "node_modules/webpack/bin/webpack.js");
  const options = ["--config", config, "--mode=development", "--no-devtool", "--fail-on-warnings", "-o", site];
  await promisify(execFile)(process.execPath, [webpack, ...options]).catch(({ stdout, stderr }) => {
    throw new Error(stdout + stderr);
  });
  return site;
}
