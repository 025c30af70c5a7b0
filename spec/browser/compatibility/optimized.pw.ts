import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { buildCatalogAsync } from "../../../catalog/index.js";
import { toBytes } from "../../support/hashed-content.js";
import {
  asGlb,
  bmpOf,
  dataUrlOf,
  envOf,
  floatDds,
  hdrOf,
  photo,
  picture,
  showing,
  terrainGltf,
  tgaOf,
} from "../../support/optimizable-files.js";
import { camera, level, material, mesh } from "../../support/scene-files.js";
import { setUp } from "../formats/support.js";
import { expect, test } from "../support/fixtures.js";
import { psnrOf } from "../support/pictures.js";

const SIDES = ["px", "py", "pz", "nx", "ny", "nz"];

/** Two rough quads, lit by the environment alone, before its sky. The view takes in three of its faces. */
const lit = (environmentTexture, more = {}) =>
  level("a", {
    environmentTexture,
    createDefaultSkybox: true,
    cameras: [camera("a-camera", { position: [3, -2.5, -3], fov: 1.4 })],
    lights: [],
    materials: [0, 1].map((metallic) =>
      material(`m${metallic}`, { customType: "BABYLON.PBRMaterial", metallic, roughness: 0.4 }),
    ),
    meshes: [0, 1].map((at) => mesh(`quad${at}`, { materialId: `m${at}`, position: [2.2 * at - 1.1, 0, 0] })),
    ...more,
  });

const SCENES = {
  "image.babylon": showing({ diffuseTexture: "t.png" }),
  "again.babylon": showing(
    { emissiveTexture: { name: "t.png", wrapU: 2, uScale: 2 } },
    { diffuse: [0, 0, 0], useEmissiveAsIllumination: true },
  ),
  "tga.babylon": showing({ diffuseTexture: "t.tga", emissiveTexture: { name: "top.tga", invertY: false } }),
  "bmp.babylon": showing({ diffuseTexture: "t.bmp" }),
  "base64.babylon": showing({ diffuseTexture: { name: "inside", base64String: dataUrlOf(photo(256, { seed: 3 })) } }),
  "faces.babylon": showing(
    { reflectionTexture: { name: "sky", isCube: true, coordinatesMode: 3 } },
    { diffuse: [0, 0, 0] },
  ),
  "env.babylon": lit("e.env"),
  "dds.babylon": lit("e.dds"),
  "hdr.babylon": lit("e.hdr", { environmentTextureSize: 64, isPBR: false }),
  "hill.glb": asGlb(terrainGltf(dataUrlOf(photo(256, { seed: 4 })))),
  "hill.gltf": terrainGltf("t.png"),
};
const MEDIA = {
  "t.png": photo(256),
  "t.tga": tgaOf(picture(256)),
  "top.tga": tgaOf(picture(128, { seed: 2 }), { bits: 32, fromTop: true, inPackets: true }),
  "t.bmp": bmpOf(picture(255)),
  ...Object.fromEntries(SIDES.map((side, seed) => [`sky_${side}.jpg`, photo(128, { seed })])),
  "e.env": envOf(128),
  "e.dds": floatDds(128),
  "e.hdr": hdrOf(1024),
};
const WITH_PREVIEWS = Object.keys(SCENES).filter((name) => name !== "hdr.babylon");

let folder, records;
test.beforeAll(async () => {
  folder = mkdtempSync(path.join(tmpdir(), "optimized-"));
  for (const inner of ["node_modules", "content"]) mkdirSync(path.join(folder, inner));
  const entries = [...Object.keys(SCENES), "t.png", "e.dds"].map((name) => ({ address: name, path: name }));
  for (const [name, body] of Object.entries({ ...SCENES, ...MEDIA, "catalog.json": { version: 1, entries } })) {
    writeFileSync(path.join(folder, "content", name), toBytes(body));
  }
  const { catalog, diagnostics } = await buildCatalogAsync(path.join(folder, "content"), {
    out: path.join(folder, "out"),
    optimize: true,
  });
  expect(diagnostics).toEqual([]);
  records = JSON.parse(readFileSync(catalog, "utf8")).files;
});
test.afterAll(() => rmSync(folder, { recursive: true }));

/** Opens the optimized build. The page's `pictureOf` shows one scene, and `sizes` lists its textures' widths. */
async function play(fixtures, addressablesOptions = {}, catalog = "out/catalog.json") {
  fixtures.server.mount("out/", path.join(folder, "out")).mount("content/", path.join(folder, "content"));
  await setUp(fixtures, {}, { options: { catalog, addressablesOptions: { retries: 0, ...addressablesOptions } } });
  await fixtures.page.evaluate(() => {
    host.animationsEnabled = false;
    window.picture = () => (drawFrame(), canvas.toDataURL());
    window.sizes = (scene) => scene.container.textures.map((texture) => texture.getSize().width);
    window.show = async (name) => (await scenes.transitionAsync(name)).getScene();
  });
}

async function picturesOf(page, names) {
  const pictures = {};
  for (const name of names) pictures[name] = await page.evaluate((name) => show(name).then(picture), name);
  return pictures;
}

/** Keeps back every full texture. Returns the function that lets them go. */
function holdFullTextures(server) {
  const textures = Object.entries(records).filter(([, { forms }]) => forms?.preview);
  const releases = textures.map(([, record]) => server.hold(`out/${(record.forms.high ?? record).url}`));
  return () => releases.forEach((release) => release());
}

test("each kind of optimized file looks like its source, and keeps its name", async ({ page, server, open }) => {
  await play({ page, server, open }, {}, "content/catalog.json");
  const sources = await picturesOf(page, Object.keys(SCENES));
  await play({ page, server, open });
  const optimized = await picturesOf(page, Object.keys(SCENES));
  const poor = Object.keys(SCENES)
    .map((name) => [name, psnrOf(`optimized-${name}`, optimized[name], sources[name])])
    .filter(([, psnr]) => psnr < 38);
  expect(poor).toEqual([]);
  const names = await page.evaluate(async () =>
    (await show("base64.babylon")).container.textures.map(({ name }) => name),
  );
  expect([names, await page.evaluate(() => warnings)]).toEqual([["inside"], []]);
  const originals = Object.keys(MEDIA).map((key) => `out/${records[key].url}`);
  expect(server.requests.filter(({ name }) => originals.includes(name))).toEqual([]);
});

test("low quality gives scenes and assets a quarter of each edge", async ({ page, server, open }) => {
  await play({ page, server, open }, { quality: "low" });
  const widths = await page.evaluate(async () => {
    const found = [];
    for (const name of ["tga.babylon", "faces.babylon", "env.babylon", "hill.glb"]) found.push(sizes(await show(name)));
    for (const name of ["t.png", "e.dds"])
      found.push((await scenes.addressables.loadAssetAsync(name, host)).result.getSize().width);
    return found;
  });
  expect(widths).toEqual([[64, 32], [32], [32, 32], [64], 64, 32]);
});

test("full textures replace previews with no shader compiled, survive a lost context, and are freed", async ({
  page,
  server,
  open,
  logs,
}) => {
  test.setTimeout(180_000);
  logs.expect("WebGL context lost.", "WebGL context successfully restored.");
  await play({ page, server, open }, { cache: false });
  const full = await picturesOf(page, WITH_PREVIEWS);
  await play({ page, server, open }, { streamTextures: true, cache: false });
  const visitAsync = async (name) => {
    const release = holdFullTextures(server);
    const early = await page.evaluate(async (name) => {
      window.scene = await show(name);
      return { picture: picture(), sizes: sizes(scene), live: await settled(), linked: webGl.totals.linkProgram };
    }, name);
    release();
    const late = await page.evaluate(async () => {
      await scene.whenCompleteAsync();
      for (const texture of [...scene.container.textures]) {
        const copy = texture.clone();
        if (copy.getInternalTexture() !== texture.getInternalTexture()) throw new Error("A clone shares nothing.");
        copy.dispose();
      }
      return { picture: picture(), sizes: sizes(scene), live: await settled(), linked: webGl.totals.linkProgram };
    });
    expect([name, early.sizes.every((size) => size === 64), late.sizes.every((size) => size > 64)]).toEqual([
      name,
      true,
      true,
    ]);
    expect([name, late.linked, late.live]).toEqual([name, early.linked, early.live]);
    expect(psnrOf(`preview-${name}`, early.picture, full[name]), name).toBeGreaterThan(17);
    expect(psnrOf(`streamed-${name}`, late.picture, full[name]), name).toBe(Infinity);
  };
  const leftAfterAsync = async (name) => {
    await visitAsync(name);
    return page.evaluate(async () => {
      await scenes.unloadAsync(scene);
      return engine
        .getLoadedTexturesCache()
        .flatMap(({ url }) => (url && !url.includes("base64") && !url.includes("BRDF") ? url : []));
    });
  };
  for (const name of WITH_PREVIEWS) expect([name, await leftAfterAsync(name)]).toEqual([name, []]);

  const restorable = ["image.babylon", "faces.babylon", "env.babylon", "hill.glb"];
  await page.evaluate(async (names) => {
    window.loaded = [];
    for (const name of names) {
      loaded.push(await load(name));
      await loaded.at(-1).whenCompleteAsync();
      loaded.at(-1).container.removeAllFromScene();
    }
    const once = (observable) => new Promise((resolve) => observable.addOnce(resolve));
    const context = gl.getExtension("WEBGL_lose_context");
    context.loseContext();
    await once(engine.onContextLostObservable).then(() => new Promise((resolve) => setTimeout(resolve)));
    context.restoreContext();
    await once(engine.onContextRestoredObservable);
  }, restorable);
  for (const [at, name] of restorable.entries()) {
    await page.evaluate(
      (at) => (
        loaded[at].container.addAllToScene(),
        scenes.setActiveScene(null),
        void scenes.setActiveScene(loaded[at])
      ),
      at,
    );
    const likeness = async () => psnrOf(`restored-${name}`, await page.evaluate(() => picture()), full[name]);
    await expect.poll(likeness, { message: name, timeout: 20_000 }).toBeGreaterThan(50);
    await page.evaluate((at) => scenes.unloadAsync(loaded[at]).then(() => {}), at);
  }
  expect(await page.evaluate(() => warnings)).toEqual([]);
});

test("scenes, instances and kept nodes that share a preview all get the one full texture", async ({
  page,
  server,
  open,
}) => {
  await play({ page, server, open }, { streamTextures: true });
  const release = holdFullTextures(server);
  await page.evaluate(async () => {
    const first = await load("image.babylon");
    window.kept = first.container.meshes[0];
    scenes.dontDestroyOnLoad(kept);
    window.copy = kept.material.diffuseTexture.clone();
    await scenes.unloadAsync(first);
  });
  release();
  await page.waitForFunction(() => kept.material.diffuseTexture.getSize().width === 256);
  const seen = await page.evaluate(async () => {
    const [later] = (await load("again.babylon")).container.textures;
    const onGpu = [later, copy, kept.material.diffuseTexture].map((texture) => texture.getInternalTexture());
    return { distinct: new Set(onGpu).size, width: later.getSize().width, wrapU: later.wrapU };
  });
  expect(seen).toEqual({ distinct: 1, width: 256, wrapU: 2 });
  const { high, preview } = records["t.png"].forms;
  expect([high, preview].map(({ url }) => server.requestsFor(`out/${url}`).length)).toEqual([1, 1]);
});

test("a full texture that fails keeps its preview, and a cube is never part preview", async ({
  page,
  server,
  open,
  logs,
}) => {
  logs.expect("keeps its preview");
  await play({ page, server, open }, { streamTextures: true });
  const mend = server.misbehave(`out/${records["sky_py.jpg"].forms.high.url}`, { status: 500 });
  const complete = () =>
    page.evaluate(async () => {
      const scene = await show("faces.babylon");
      const early = sizes(scene);
      await scene.whenCompleteAsync();
      return {
        early,
        late: sizes(scene),
        warnings: warnings.splice(0),
        isDrawn: colourAt().some((channel) => channel > 30),
      };
    });
  const warning = expect.stringMatching(/^DOWNLOAD_FAILED out\/sky_py.jpg keeps its preview/);
  expect(await complete()).toEqual({ early: [64], late: [64], warnings: [warning], isDrawn: true });
  mend();
  // Five faces are in the cache now.
  expect(await complete()).toEqual({ early: [128], late: [128], warnings: [], isDrawn: true });
});

test("a context that is lost while a full texture arrives comes back with it", async ({ page, server, open, logs }) => {
  logs.expect("WebGL context lost.", "WebGL context successfully restored.");
  await play({ page, server, open }, { cache: false });
  const full = await picturesOf(page, ["image.babylon"]);
  await play({ page, server, open }, { streamTextures: true, cache: false });
  const release = holdFullTextures(server);
  await page.evaluate(async () => {
    window.scene = await show("image.babylon");
    (window.context = gl.getExtension("WEBGL_lose_context")).loseContext();
    await new Promise((resolve) => engine.onContextLostObservable.addOnce(resolve));
  });
  release();
  await expect.poll(() => server.requestsFor(`out/${records["t.png"].forms.high.url}`).at(-1).finished).toBe(true);
  await page.evaluate(async () => {
    await new Promise((resolve) => setTimeout(resolve, 200));
    context.restoreContext();
    await Promise.all([
      scene.whenCompleteAsync(),
      new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve)),
    ]);
  });
  const likeness = async () => psnrOf("lost-early", await page.evaluate(() => picture()), full["image.babylon"]);
  await expect.poll(likeness).toBe(Infinity);
});

for (const name of ["env.babylon", "hill.glb"]) {
  test(`all the code of ${name} is requested before its own file has arrived, and its shaders compile before its textures do`, async ({
    page,
    server,
    open,
  }) => {
    await play({ page, server, open });
    const own = records[name].forms?.high ?? records[name].forms?.compressed ?? records[name];
    const [releaseScene, releaseTextures] = [server.hold(`out/${own.url}`), holdFullTextures(server)];
    const loading = page.evaluate((name) => show(name).then(() => (drawFrame(), webGl.totals.linkProgram)), name);
    // esbuild makes a stub of a few bytes for each module that Babylon's glTF loader imports by another name than ours.
    const asked = () => server.requests.map((request) => request.name).filter((file) => !file.includes(".pure-"));
    await expect.poll(() => asked().some((file) => file.startsWith("js/pbr.fragment"))).toBe(true);
    await page.waitForTimeout(1500);
    const early = asked();
    releaseScene();
    // One of them decodes the table that PBR materials share.
    await page.waitForFunction(() => webGl.totals.linkProgram >= 2);
    releaseTextures();
    await loading;
    expect(asked()).toEqual(early);
  });
}

test("a loaded texture keeps no file in the heap, and can still be serialized", async ({ page, server, open }) => {
  await play({ page, server, open });
  const seen = await page.evaluate(async () => {
    const found = [];
    for (const name of ["image.babylon", "hill.glb"]) {
      const [texture] = (await show(name)).container.textures;
      const fields = [texture, texture.getInternalTexture()].flatMap(Object.values);
      found.push([fields.some(ArrayBuffer.isView), texture.serialize().base64String?.length > 10_000]);
    }
    return found;
  });
  expect(seen).toEqual([
    [false, true],
    [false, true],
  ]);
});
