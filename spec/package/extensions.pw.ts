import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "../browser/support/fixtures.js";
import { aggregate, cube, PIPELINE, script, withEffects } from "../support/editor-project.js";
import { quarters } from "../support/gltf-builder.js";
import { HAVOK_WASM } from "../support/havok.js";
import { application, asInCheckout, project, run, tarball, tool } from "./support/packed.js";

const PACKAGES = [
  "@babylonjs/core",
  "@babylonjs/gui",
  "@babylonjs/havok",
  "babylonjs-editor-tools",
  "webpack",
  "webpack-cli",
];

const MAIN = `import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { Scene } from "@babylonjs/core/scene.js";
import HavokPhysics from "@babylonjs/havok";
import { AdvancedSceneManager } from "babylon-addressables";
import { editor } from "babylon-addressables/editor";
import { havok } from "babylon-addressables/havok";

const scene = new Scene(new Engine(document.querySelector("canvas")));
scene.enablePhysics(null, new HavokPlugin(true, await HavokPhysics({ locateFile: () => "havok.wasm" })));
const onStart = (mesh) => {
  const seen = [mesh.name, !!mesh.physicsAggregate, scene.imageProcessingConfiguration.exposure];
  document.querySelector("output").textContent = seen.join();
};
const scenes = new AdvancedSceneManager(scene, {
  catalog: { version: 1, buildScenes: ["scene/level.babylon"] },
  extensions: [havok(), editor({ scripts: { "scripts/crate.ts": { onStart } } })],
  strict: true,
});
await scenes.transitionAsync(0);
scene.render();`;

const html = (tag) => `<!doctype html><link rel="icon" href="data:,"><canvas></canvas><output></output>${tag}`;

const BUNDLERS = {
  vite: {
    files: { "index.html": html(`<script type="module" src="/src/index.js"></script>`) },
    args: ["build", "--logLevel", "error"],
  },
  webpack: {
    files: {},
    args: ["--mode", "production", "--no-optimization-minimize"],
    page: html(`<script src="main.js"></script>`),
  },
};

for (const [bundler, { files, args, page: index }] of Object.entries(BUNDLERS)) {
  test(`the packed extensions play an Editor scene in a ${bundler} build, with few imports`, async ({
    page,
    server,
  }) => {
    const app = await application("editor", [await tarball(), ...PACKAGES.map(asInCheckout), "vite@8"]);
    const folder = await project(app, bundler, { ...files, "src/index.js": MAIN });
    await run(tool(app, bundler), args, folder);
    const crate = cube("crate", { metadata: { physicsAggregate: aggregate(3, 2), scripts: [script("crate")] } });
    const level = withEffects({ defaultRenderingPipeline: PIPELINE });
    server.mount("", path.join(folder, "dist")).add({
      ...(index && { "index.html": index }),
      "havok.wasm": readFileSync(HAVOK_WASM),
      "scene/level.babylon": { ...level, meshes: [...level.meshes, crate] },
      "scene/assets/tiles.png": quarters(),
    });
    await page.goto(server.url);
    await expect(page.locator("output")).toHaveText("crate,true,1.4", { timeout: 90_000 });
  });
}
