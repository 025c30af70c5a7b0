// Makes dist/babylon-addressables.js of the compiled library: one classic script, which uses the global BABYLON.
import { build } from "esbuild";
import { readFileSync } from "node:fs";
import path from "node:path";

/** By package. Through a prototype, so that esbuild copies none of Babylon's thousands of names for each import. */
const STAND_INS = {
  core: `if (typeof BABYLON === "undefined") throw new Error("Load Babylon's script before babylon-addressables.js.");
    // The global has these two only as methods of Tools.
    module.exports = { __proto__: BABYLON, TimingTools: BABYLON.Tools, InstantiationTools: BABYLON.Tools };`,
  loaders: `const { GLTFFileLoader, GLTF2 } = BABYLON;
    // Babylon's script has registered every glTF extension, and has no function to do so.
    const registry = { registeredGLTFExtensions: new Map(), registerBuiltInGLTFExtensions() {} };
    module.exports = { ...registry, ...GLTF2, ...GLTF2?.Loader?.Extensions, GLTFFileLoader };`,
};

/** The global lacks these two functions for workers. They have no state and import nothing, so they are copied. */
const COPIED = /\/(dracoCompressionWorker|basisWorker)\.js$/;

const globalBabylon = {
  name: "global-babylon",
  setup(bundler) {
    bundler.onResolve({ filter: /^@babylonjs\// }, ({ path: name }) =>
      COPIED.test(name) ? undefined : { path: name.split("/")[1], namespace: "global" },
    );
    bundler.onLoad({ filter: /./, namespace: "global" }, ({ path: name }) => ({ contents: STAND_INS[name] }));
  },
};

const root = path.resolve(import.meta.dirname, "..");
const { name, version, license } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));

await build({
  entryPoints: [path.join(root, "script-tag/entry.js")],
  outfile: path.join(root, `dist/${name}.js`),
  bundle: true,
  minify: true,
  format: "iife",
  globalName: "BabylonAddressables",
  target: "es2022",
  mainFields: ["browser", "module", "main"],
  banner: {
    js: `/*! ${name} ${version}, ${license}. With @noble/hashes and jsonc-parser (MIT), and two functions of Babylon.js (Apache-2.0). */`,
  },
  plugins: [globalBabylon],
});
