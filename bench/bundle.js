import { transform } from "esbuild";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { globSync } from "tinyglobby";
import webpack from "webpack";

const ROOT = path.resolve(import.meta.dirname, "..");
const PAGE = '<!doctype html><link rel="icon" href="data:,"><body><script defer src="main.js"></script>';

function hashOfFiles(patterns, text) {
  const hash = createHash("sha256").update(text);
  for (const file of globSync(patterns, { cwd: ROOT }).sort()) hash.update(readFileSync(path.join(ROOT, file)));
  return hash.digest("hex").slice(0, 12);
}

/**
 * Makes one of `apps` with webpack's production defaults, and gives its folder. That is slow, so a bundle is kept until
 * its sources change.
 */
export async function bundleAsync(app, imports) {
  const appFile = path.join(ROOT, "bench/apps", `${app}.js`);
  const sources = [
    "package-lock.json",
    `bench/apps/{stage,${app}}.js`,
    ...(app === "stock" ? [] : ["dist/lib/**/*.js"]),
  ];
  const folder = path.join(ROOT, ".tmp/bench", `${app}-${hashOfFiles(sources, imports.join())}`);
  const output = path.join(folder, "out");
  if (existsSync(path.join(output, "index.html"))) return output;

  console.error(`Bundling ${path.basename(folder)}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const setUp = path.join(folder, "imports.js");
  writeFileSync(setUp, imports.join("\n"));
  const stats = await promisify(webpack)({
    mode: "production",
    entry: [setUp, appFile],
    output: { path: output, chunkFilename: "[name].js" },
    resolve: { alias: { "babylon-addressables$": path.join(ROOT, "dist/lib/index.js") } },
    // This package says that it has no side effects, and these two files are nothing else.
    module: { rules: [{ include: [setUp, path.dirname(appFile)], sideEffects: true }] },
    // Names make the list of requests readable.
    optimization: { chunkIds: process.env.BENCH_NAMES ? "named" : "deterministic", minimizer: [minimizer] },
    performance: false,
  });
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  writeFileSync(path.join(output, "index.html"), PAGE);
  return output;
}

/** In place of Terser, which takes minutes over Babylon's chunks for about the same size. */
function minimizer(compiler) {
  compiler.hooks.compilation.tap("esbuild", (compilation) => {
    const stage = webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE;
    compilation.hooks.processAssets.tapPromise({ name: "esbuild", stage }, async (assets) => {
      const scripts = Object.keys(assets).filter((name) => name.endsWith(".js"));
      const minifying = scripts.map(async (name) => {
        const { code } = await transform(assets[name].source(), { minify: true });
        compilation.updateAsset(name, new webpack.sources.RawSource(code));
      });
      await Promise.all(minifying);
    });
  });
}
