import { build } from "esbuild";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

const STATIC_IMPORT = /^import (?:\{([^}]*)\} from )?"\.\/(chunk-\w+\.js)";$/gm;

/** Bundles a page's script into one file. With all of Babylon in it, comments and spaces alone take a while to read. */
export const bundleWhole = (entry, outdir, options = {}) =>
  build({ entryPoints: [entry], outdir, bundle: true, format: "esm", minifyWhitespace: true, ...options });

const keepLazy = {
  name: "keep-lazy",
  setup: (bundler) =>
    bundler.onResolve({ filter: /./ }, ({ kind }) => (kind === "dynamic-import" ? { external: true } : undefined)),
};

/**
 * Bundles a page's script, with a chunk for whatever it imports lazily. esbuild also cuts what the page needs at once
 * into over a hundred chunks, whose requests cost more than most tests do. So those are joined, as other bundlers do.
 */
export async function bundleInChunks(entry, outdir, options = {}) {
  const { metafile } = await build({
    entryPoints: [entry],
    outdir,
    bundle: true,
    format: "esm",
    splitting: true,
    metafile: true,
    ...options,
  });
  const outputs = new Map(Object.entries(metafile.outputs).map(([file, output]) => [path.basename(file), output]));
  const { name } = path.parse(entry);

  const chunksAtStart = new Set();
  const follow = (file) => {
    for (const imported of outputs.get(file).imports.filter(({ kind }) => kind === "import-statement")) {
      const chunk = path.basename(imported.path);
      if (chunksAtStart.has(chunk)) continue;
      chunksAtStart.add(chunk);
      follow(chunk);
    }
  };
  follow(`${name}.js`);

  const joined = `${name}-start.js`;
  const joinedName = (chunk, exported) => `${chunk.replace(/\W/g, "_")}_${exported}`;
  const reExports = [...chunksAtStart].map((chunk) => {
    const names = outputs.get(chunk).exports.map((exported) => `${exported} as ${joinedName(chunk, exported)}`);
    return `export { ${names} } from "./${chunk}";`;
  });
  await build({
    stdin: { contents: reExports.join("\n"), resolveDir: outdir },
    outfile: path.join(outdir, joined),
    bundle: true,
    format: "esm",
    // The first build has dropped all that may go.
    treeShaking: false,
    ignoreAnnotations: true,
    plugins: [keepLazy],
  });

  const fromJoined = (statement, list, chunk) => {
    if (!chunksAtStart.has(chunk)) return statement;
    const names = [...(list ?? "").matchAll(/([\w$]+)(?: as ([\w$]+))?/g)].map(
      ([, exported, local = exported]) => `${joinedName(chunk, exported)} as ${local}`,
    );
    return `import { ${names} } from "./${joined}";`;
  };
  for (const output of outputs.keys()) {
    const file = path.join(outdir, output);
    // Removed, so that an import which was overlooked fails instead of running a module twice.
    if (chunksAtStart.has(output)) rmSync(file);
    else writeFileSync(file, readFileSync(file, "utf8").replace(STATIC_IMPORT, fromJoined));
  }
}
