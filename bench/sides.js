import { buildCatalogAsync } from "babylon-addressables/build";
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { bundleAsync } from "./bundle.js";
import { isGltf, sharedImports, stockImports } from "./imports.js";

const GLTF_TRANSFORM = path.resolve(import.meta.dirname, "../node_modules/@gltf-transform/cli/bin/cli.js");

const gltfTransform = (...values) => execFileSync(process.execPath, [GLTF_TRANSFORM, ...values], { stdio: "ignore" });

/** The ways to load one scene. Each side is `{ app, job }`: the URL of a bundle, and what that is to load. */
export class Sides {
  #apps = new Map();

  constructor(server) {
    this.server = server;
    server.publish("decoders", path.resolve(import.meta.dirname, "../node_modules/@babylonjs/core/assets/meshopt"));
  }

  async appAsync(name, imports = []) {
    const folder = await bundleAsync(name, imports);
    const published = path.basename(path.dirname(folder));
    if (!this.#apps.has(folder)) this.#apps.set(folder, this.server.publish(published, folder));
    return this.#apps.get(folder);
  }

  /** Gives a function for each side, which prepares it. The scene's folder must be ours to write in. */
  of(name, folder, given) {
    const file = /\.gltf$/i.test(given) ? "scene.glb" : given;
    const source = path.join(folder, file);
    if (file !== given) gltfTransform("copy", path.join(folder, given), source);
    const catalog = path.join(folder, "catalog.json");
    writeFileSync(catalog, JSON.stringify({ version: 1, entries: [{ address: "scene", path: file }] }));
    const url = this.server.publish(name, folder);

    const stock = async (served, onDisk) => ({
      app: await this.appAsync("stock", stockImports(onDisk)),
      job: { url: served, isGltf: isGltf(file) },
    });
    const ours = async (served, options, app = "ours") => ({
      app: await this.appAsync(app, sharedImports(source)),
      job: { url: `${served}catalog.json`, options, isGltf: isGltf(file) },
    });
    const buildAsync = async (optimize) => {
      const kind = optimize ? "optimized" : "built";
      await buildCatalogAsync(catalog, { out: `${folder}-${kind}`, allowMissing: true, optimize });
      return this.server.publish(`${name}-${kind}`, `${folder}-${kind}`);
    };
    const peer = () => {
      const output = path.join(`${folder}-peer`, "scene.glb");
      mkdirSync(path.dirname(output));
      gltfTransform("optimize", source, output, "--texture-compress", "webp");
      return stock(`${this.server.publish(`${name}-peer`, path.dirname(output))}scene.glb`, output);
    };
    return {
      stock: () => stock(url + encodeURIComponent(file), source),
      written: () => ours(url),
      lossless: async () => ours(await buildAsync(false)),
      optimized: async () => ours(await buildAsync(true)),
      streamed: async () => ours(await buildAsync(true), { streamTextures: true }),
      held: async () => ours(await buildAsync(false), undefined, "held"),
      ...(isGltf(file) && { peer }),
    };
  }
}
