import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expectSameAsLoadScene } from "../browser/compatibility/editor/support.js";
import { compareWithStock, COUNTS, listsOf, pick } from "../browser/support/compare-with-stock.js";
import { expect, test } from "../browser/support/fixtures.js";
import { SMALL_PICTURE } from "../browser/support/pictures.js";
import { census, contentsOf } from "../support/census.js";
import { expectTrueCopies } from "../support/describe-nodes.js";
import { findScenes } from "./find-scenes.js";
import { BABYLON_CANNOT_LOAD, BROWSER_WARNINGS, EDITOR_PROJECTS, INSTANCE_WARNINGS, WARNINGS } from "./known-scenes.js";

const folder = process.env.SCENES;
const builtCatalog = process.env.SCENES_CATALOG;
if (!folder) throw new Error("Run these tests with: npm run test:scenes -- <folder>");

test.use({ viewport: SMALL_PICTURE });

function serveScene(server, file) {
  server.mount("source/", folder);
  const source = {
    catalog: { version: 1, entries: [{ address: "scene", path: `${server.url}source/${file}` }] },
    key: "scene",
  };
  if (!builtCatalog) return { source };
  server.mount("built/", path.dirname(builtCatalog));
  const { entries = [], buildScenes = [] } = JSON.parse(readFileSync(builtCatalog, "utf8"));
  const key = entries.find((entry) => entry.path === file)?.address ?? buildScenes.indexOf(file);
  expect(key, `${file} is in the built catalog`).not.toBe(-1);
  return { source, built: { catalog: `${server.url}built/${path.basename(builtCatalog)}`, key } };
}

function createNullEngine() {
  const engine = new NullEngine();
  // NullEngine claims 16, so Babylon would warn that even one bone is too many.
  engine.getCaps().maxVertexUniformVectors = 1024;
  // Without this Babylon computes normals for a mesh that has none, and logs that.
  engine.getCaps().standardDerivatives = true;
  return engine;
}

/** Loads under NullEngine, and gives what the host holds and a hash of all its vertex data. */
async function loadHeadless({ catalog, key }) {
  const engine = createNullEngine();
  const host = new Scene(engine);
  const scenes = new AdvancedSceneManager(host, { catalog });
  const before = census(host);
  await scenes.loadAsync(key, { setActive: true });
  const contents = contentsOf(host);
  const hash = createHash("sha256");
  for (const mesh of host.meshes.filter((each) => !each.isAnInstance)) {
    for (const kind of mesh.getVerticesDataKinds().sort()) hash.update(Float32Array.from(mesh.getVerticesData(kind)));
    hash.update(Uint32Array.from(mesh.getIndices() ?? []));
  }
  host.render();
  await scenes.unloadAllAsync();
  const after = census(host);
  engine.dispose();
  return { contents, vertexHash: hash.digest("hex"), before, after };
}

for (const { file, expected } of findScenes(folder)) {
  const warnings = WARNINGS[file] ?? [];

  test(`${file} in Chromium`, async ({ page, server, open, logs }) => {
    for (const warning of [...warnings, ...(BROWSER_WARNINGS[file] ?? []), ...(INSTANCE_WARNINGS[file] ?? [])])
      logs.expect(warning);
    // Drawing is the slow part, so a scene is drawn in one form only.
    const { source, built } = serveScene(server, file);
    const url = `${server.url}source/${file.split("/").map(encodeURIComponent).join("/")}`;
    const alone = await compareWithStock({ page, open }, file, {
      tested: built ?? source,
      url,
      knownFailure: BABYLON_CANNOT_LOAD[file],
    });
    if (expected) {
      expect(pick(alone, COUNTS)).toMatchObject(pick(expected, COUNTS));
      // Babylon's loader reads `activeCameraID` alone; with none, a file's first camera is as good as any.
      if (expected.activeCamera !== null || expected.cameras === 0)
        expect(alone.activeCamera).toBe(expected.activeCamera);
      expect(alone.warnings.filter(({ code }) => code === "DOWNLOAD_FAILED")).toHaveLength(
        expected.missingFiles?.length ?? 0,
      );
    }
  });

  for (const form of builtCatalog ? ["source", "built"] : ["source"]) {
    test(`${file} as a prefab, ${form}`, async ({ server, logs }) => {
      for (const warning of [...warnings, ...(INSTANCE_WARNINGS[file] ?? [])]) logs.allow(warning);
      await import("@babylonjs/materials");
      const { catalog, key } = serveScene(server, file)[form];
      const engine = createNullEngine();
      await expectTrueCopies(expect, engine, catalog, key);
      engine.dispose();
    });

    test(`${file} under NullEngine, ${form}`, async ({ server, logs }) => {
      for (const warning of warnings) logs.expect(warning);
      await import("@babylonjs/materials");
      const forms = serveScene(server, file);
      const { contents, vertexHash, before, after } = await loadHeadless(forms[form]);
      if (expected) expect(contents).toMatchObject(pick(expected, COUNTS));
      expect(listsOf(after)).toEqual(listsOf(before));
      if (form === "built")
        expect(vertexHash, "vertex data of the built scene").toBe((await loadHeadless(forms.source)).vertexHash);
    });
  }
}

const projects = findScenes(folder).filter(({ file }) => EDITOR_PROJECTS.includes(file));
for (const { file } of projects) {
  test(`${file} plays as under the Editor's loadScene`, async ({ page, server, open }) => {
    server.mount("source/", folder);
    const where = { folder: `source/${path.dirname(file)}/`, file: path.basename(file) };
    const { calls, gravity } = await expectSameAsLoadScene({ page, server, open }, file, where);
    expect([calls.slice(0, 3), gravity]).toEqual([
      ["new box", "start box", "turned to 0.04"],
      [0, -981, 0],
    ]);
  });
}
