import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager } from "babylon-addressables";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import pixelmatch from "pixelmatch";
import { PNG } from "pngjs";
import { expect, test } from "../browser/support/fixtures.js";
import { census, contentsOf } from "../support/census.js";
import { describeSceneAndInstance } from "../support/describe-nodes.js";
import { findScenes } from "./find-scenes.js";
import { BABYLON_CANNOT_LOAD, BROWSER_WARNINGS, WARNINGS } from "./known-scenes.js";

/** At most this share of the pixels may differ, each by pixelmatch's perceptual threshold. */
const TOLERANCE = { share: 0.002, threshold: 0.05 };
const PICTURES = ".tmp/pictures";
const COUNTS = [
  "meshes",
  "vertices",
  "lights",
  "cameras",
  "skeletons",
  "particleSystems",
  "meshesWithParent",
  "clearColor",
];

const folder = process.env.SCENES;
const builtCatalog = process.env.SCENES_CATALOG;
if (!folder) throw new Error("Run these tests with: npm run test:scenes -- <folder>");

const pick = (object, keys) => Object.fromEntries(keys.filter((key) => key in object).map((key) => [key, object[key]]));

function serveScene(server, file) {
  server.mount("source/", folder);
  const source = {
    catalog: { version: 1, entries: [{ address: "scene", path: `${server.url}source/${file}` }] },
    key: "scene",
  };
  if (!builtCatalog) return { source, tested: source };
  server.mount("built/", path.dirname(builtCatalog));
  const { entries = [], buildScenes = [] } = JSON.parse(readFileSync(builtCatalog, "utf8"));
  const key = entries.find((entry) => entry.path === file)?.address ?? buildScenes.indexOf(file);
  expect(key, `${file} is in the built catalog`).not.toBe(-1);
  return { source, tested: { catalog: `${server.url}built/${path.basename(builtCatalog)}`, key } };
}

const decodePicture = (dataUrl) => PNG.sync.read(Buffer.from(dataUrl.split(",")[1], "base64"));

function savePicture(name, picture) {
  mkdirSync(PICTURES, { recursive: true });
  const saved = path.join(PICTURES, `${name.replace(/[^\w.-]+/g, "_")}.png`);
  writeFileSync(saved, PNG.sync.write(picture));
  return saved;
}

/** For a picture with nothing to compare it to: no single colour, such as the background's, may fill it. */
function expectNotBlank(name, dataUrl) {
  const picture = decodePicture(dataUrl);
  const saved = savePicture(name, picture);
  const pixelsByColour = new Map();
  let mostPixels = 0;
  for (let at = 0; at < picture.data.length; at += 4) {
    const colour = picture.data.readUInt32BE(at);
    const pixels = (pixelsByColour.get(colour) ?? 0) + 1;
    pixelsByColour.set(colour, pixels);
    mostPixels = Math.max(mostPixels, pixels);
  }
  expect(mostPixels / (picture.width * picture.height), `share of the commonest colour in ${saved}`).toBeLessThan(0.99);
  expect(pixelsByColour.size, `colours in ${saved}, which lit surfaces have many of`).toBeGreaterThan(16);
}

function expectSamePicture(name, ours, reference) {
  const [first, second] = [ours, reference].map(decodePicture);
  const pair = new PNG({ width: first.width * 2, height: first.height });
  [first, second].forEach((half, at) => PNG.bitblt(half, pair, 0, 0, half.width, half.height, at * half.width, 0));
  const saved = savePicture(name, pair);
  const differing = pixelmatch(first.data, second.data, null, first.width, first.height, TOLERANCE);
  expect(differing / (first.width * first.height), `share of pixels that differ in ${saved}`).toBeLessThanOrEqual(
    TOLERANCE.share,
  );
}

/** Runs in the page that has imported only Engine, Scene and the library. */
async function cycleInPage({ catalog, key }) {
  const { host, engine, canvas, webGl, drawFrame } = createHost();
  host.animationsEnabled = false;
  const scenes = new lib.AdvancedSceneManager(host, { catalog });
  let warnings = [];
  scenes.onWarningObservable.add(({ code, message }) => warnings.push({ code, message }));
  const load = async () => (await scenes.loadAsync(key, { setActive: true })).getScene();
  const picture = () => (engine.clear(host.clearColor, true, true), drawFrame(), canvas.toDataURL());
  const settle = async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise((resolve) => setTimeout(resolve, 20, drawFrame()));
    return { host: census(host), webGl: webGl.live() };
  };

  const before = await settle();
  const first = await load().catch((error) =>
    error.code === "MISSING_IMPORT"
      ? importMaterialLibrary().then(() => ((warnings = []), load()))
      : Promise.reject(error),
  );
  const compiled = new Set(Object.keys(engine._compiledEffects));
  const linked = webGl.totals.linkProgram;
  const firstFrame = picture();
  await settle();
  const { globalPosition, fov, minZ, maxZ, name } = host.activeCamera;
  const alone = {
    ...contentsOf(host),
    activeCamera: host.cameras.includes(host.activeCamera) ? name : null,
    view: { position: globalPosition.asArray(), target: host.activeCamera.getTarget().asArray(), fov, minZ, maxZ },
    lateLinks: webGl.totals.linkProgram - linked,
    lateShaders: Object.keys(engine._compiledEffects).filter((key) => !compiled.has(key)),
    warnings: [...warnings],
  };

  await load();
  await scenes.unloadAsync(first);
  await settle();
  const survivor = { ...contentsOf(host), picture: picture() };
  await scenes.unloadAllAsync();
  const afterFirst = await settle();
  await scenes.unloadAsync(await load().finally(drawFrame));
  return { before, alone, firstFrame, survivor, afterFirst, afterLast: await settle() };
}

/** Runs in the page that has all of Babylon. Gives only a `failure` where Babylon cannot load the file. */
async function appendInPage({ url, view, cameraName, meshCount }) {
  const { host, engine, canvas, drawFrame } = createHost();
  host.animationsEnabled = false;
  // No import registers the parser of shadows.
  BABYLON.RegisterShadowGeneratorSceneComponent(BABYLON.ShadowGenerator);
  try {
    await BABYLON.AppendSceneAsync(url, host);
  } catch (error) {
    return { failure: String(error) };
  }
  if (host.meshes.length < meshCount) return { failure: `It loaded ${host.meshes.length} of ${meshCount} meshes.` };
  host.physicsEnabled = false;
  const contents = () => ({ ...contentsOf(host), cameras: cameraCount });
  const cameraCount = host.cameras.length;
  if (cameraName === null) {
    host.activeCamera = new BABYLON.TargetCamera("view", BABYLON.Vector3.FromArray(view.position), host);
    Object.assign(host.activeCamera, { fov: view.fov, minZ: view.minZ, maxZ: view.maxZ }).setTarget(
      BABYLON.Vector3.FromArray(view.target),
    );
  } else host.activeCamera = host.getCameraByName(cameraName);
  // Geometry files are requested only by a frame that has their mesh in view.
  for (const mesh of host.meshes) mesh._checkDelayState?.();
  for (let round = 0; round < 3; round++) {
    drawFrame();
    await Promise.race([host.whenReadyAsync(true), new Promise((resolve) => setTimeout(resolve, 15_000))]);
    while (host.environmentTexture && !host.environmentTexture.isReadyOrNotBlocking())
      await new Promise((resolve) => setTimeout(resolve, 20));
  }
  engine.clear(host.clearColor, true, true);
  drawFrame();
  return { ...contents(), picture: canvas.toDataURL() };
}

function createNullEngine() {
  const engine = new NullEngine();
  // NullEngine claims 16, so Babylon would warn that even one bone is too many.
  engine.getCaps().maxVertexUniformVectors = 1024;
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

const CONTENT_LISTS =
  /^(meshes|transformNodes|rootNodes|lights|cameras|geometries|skeletons|textures|multiMaterials|animationGroups|particleSystems|morphTargetManagers|actionManagers|animatables|sounds|pending)$/;
const listsOf = (counts) =>
  pick(
    counts,
    Object.keys(counts).filter((key) => CONTENT_LISTS.test(key)),
  );

for (const { file, expected } of findScenes(folder)) {
  const warnings = WARNINGS[file] ?? [];

  test(`${file} in Chromium`, async ({ page, server, open, logs }) => {
    for (const warning of [...warnings, ...(BROWSER_WARNINGS[file] ?? [])]) logs.expect(warning);
    const { tested } = serveScene(server, file);
    await open("lean");
    const { before, alone, firstFrame, survivor, afterFirst, afterLast } = await page.evaluate(cycleInPage, tested);

    if (expected) {
      expect(pick(alone, COUNTS)).toMatchObject(pick(expected, COUNTS));
      // Babylon's loader reads `activeCameraID` alone; with none, a file's first camera is as good as any.
      if (expected.activeCamera !== null || expected.cameras === 0)
        expect(alone.activeCamera).toBe(expected.activeCamera);
      expect(alone.warnings.filter(({ code }) => code === "DOWNLOAD_FAILED")).toHaveLength(
        expected.missingFiles?.length ?? 0,
      );
    }
    expect([alone.lateShaders, alone.lateLinks], "shaders compiled after the load").toEqual([[], 0]);
    expect(pick(survivor, [...COUNTS, "materialLinks"])).toEqual(pick(alone, [...COUNTS, "materialLinks"]));
    expectSamePicture(`${file} second copy`, survivor.picture, firstFrame);
    expect(listsOf(afterFirst.host)).toEqual(listsOf(before.host));
    expect(afterLast).toEqual(afterFirst);

    await open("full");
    const url = `${server.url}source/${file.split("/").map(encodeURIComponent).join("/")}`;
    const stock = await page.evaluate(appendInPage, {
      url,
      view: alone.view,
      cameraName: alone.activeCamera,
      meshCount: alone.meshes,
    });
    const knownFailure = BABYLON_CANNOT_LOAD[file];
    if (knownFailure) {
      const message = `Babylon's own loader still fails, because ${knownFailure.reason}`;
      expect(stock.failure ?? "It loaded the file.", message).toMatch(knownFailure.failure);
      expectNotBlank(file, firstFrame);
    } else {
      expect(stock.failure, "a failure of Babylon's own loader that known-scenes.ts does not list").toBeUndefined();
      expect(pick(alone, [...COUNTS, "materialLinks"])).toEqual(pick(stock, [...COUNTS, "materialLinks"]));
      expectSamePicture(file, firstFrame, stock.picture);
    }
  });

  test(`${file} as a prefab`, async ({ server, logs }) => {
    for (const warning of warnings) logs.allow(warning);
    await import("@babylonjs/materials");
    const { catalog, key } = serveScene(server, file).tested;
    const engine = createNullEngine();
    const { ofScene, ofInstance } = await describeSceneAndInstance(engine, catalog, key);
    engine.dispose();
    expect(ofInstance).toEqual(ofScene);
  });

  test(`${file} under NullEngine`, async ({ server, logs }) => {
    for (const warning of warnings) logs.expect(warning);
    await import("@babylonjs/materials");
    const { source, tested } = serveScene(server, file);
    const { contents, vertexHash, before, after } = await loadHeadless(tested);
    if (expected) expect(contents).toMatchObject(pick(expected, COUNTS));
    expect(listsOf(after)).toEqual(listsOf(before));
    if (builtCatalog)
      expect(vertexHash, "vertex data of the built scene").toBe((await loadHeadless(source)).vertexHash);
  });
}
