import { PNG } from "pngjs";
import { gltfQuad } from "../../support/gltf-files.js";
import { dds, env, hdr, tga } from "../../support/media-files.js";
import { level, material, png } from "../../support/scene-files.js";
import { expect, test } from "../support/fixtures.js";
import { hue, setUp } from "./support.js";

const GREEN = [0, 255, 0];
const FACES = ["_px", "_py", "_pz", "_nx", "_ny", "_nz"];
const facesOf = (name, extension) =>
  Object.fromEntries(FACES.map((face) => [`${name}${face}.${extension}`, png(GREEN)]));
const mirroring = (reflectionTexture) =>
  level("a", {
    materials: [
      material("a-material", {
        diffuse: [0, 0, 0],
        reflectionTexture: { isCube: true, coordinatesMode: 3, level: 1, ...reflectionTexture },
      }),
    ],
  });
const under = (environmentTexture, more) =>
  level("a", { meshes: [], environmentTexture, createDefaultSkybox: true, ...more });
const base64 = `data:image/png;base64,${png(GREEN).toString("base64")}`;

const GREEN_SCENES = {
  png: level("a", { texture: "t.png" }),
  tga: level("a", { texture: "t.TGA" }),
  dds: level("a", { texture: "t.dds" }),
  svg: level("a", { texture: "t.svg" }),
  base64: level("a", {
    materials: [material("a-material", { diffuseTexture: { name: "inside.png", base64String: base64 } })],
  }),
  "data URL": level("a", { texture: base64 }),
  "default faces": mirroring({ name: "sky" }),
  "faces by suffix": mirroring({ name: "box", extensions: FACES.map((face) => `${face}.png`) }),
  "faces by file": mirroring({ name: "listed", files: FACES.map((face) => `box${face}.png`) }),
  "dds cube": mirroring({ name: "cube.dds" }),
  "hdr cube": mirroring({ name: "t.hdr", customType: "BABYLON.HDRCubeTexture", size: 4 }),
  "env environment": under("t.env"),
  "dds environment": under("cube.dds", { isPBR: false }),
  "hdr environment": under("t.hdr", { environmentTextureType: "BABYLON.HDRCubeTexture", environmentTextureSize: 4 }),
};
const MEDIA = {
  "t.png": png(GREEN),
  "t.TGA": tga(GREEN),
  "t.dds": dds(GREEN),
  "t.svg":
    '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><rect width="4" height="4" fill="#0f0"/></svg>',
  "cube.dds": dds(GREEN, { faces: 6 }),
  "t.hdr": hdr(GREEN),
  "t.env": env(GREEN),
  ...facesOf("sky", "jpg"),
  ...facesOf("box", "png"),
};
const asFiles = (scenes) =>
  Object.fromEntries(Object.entries(scenes).map(([name, scene]) => [`${name}.babylon`, scene]));

test("every kind of texture is in the first frame, survives a lost context and is freed", async ({
  page,
  server,
  open,
  logs,
}) => {
  logs.expect("WebGL context lost.", "WebGL context successfully restored.");
  await setUp({ page, server, open }, { ...asFiles(GREEN_SCENES), ...MEDIA });
  const seen = await page.evaluate(async (kinds) => {
    const once = (observable) => new Promise((resolve) => observable.addOnce(resolve));
    const first = {};
    const loaded = [];
    for (const kind of kinds) {
      loaded.push(await load(`${kind}.babylon`));
      first[kind] = colourAt();
      loaded.at(-1).container.removeAllFromScene();
    }
    const context = gl.getExtension("WEBGL_lose_context");
    // The engine forgets its own blank texture when the context returns, and makes another.
    const blank = engine.emptyTexture;
    context.loseContext();
    await once(engine.onContextLostObservable).then(() => new Promise((resolve) => setTimeout(resolve)));
    context.restoreContext();
    await once(engine.onContextRestoredObservable);
    blank.dispose();
    const restored = {};
    for (const [at, kind] of kinds.entries()) {
      loaded[at].container.addAllToScene();
      scenes.setActiveScene(null);
      scenes.setActiveScene(loaded[at]);
      const deadline = performance.now() + 10_000;
      while ((restored[kind] = colourAt())[1] < 100 && performance.now() < deadline)
        await new Promise((resolve) => setTimeout(resolve, 10));
      await scenes.unloadAsync(loaded[at]);
    }
    // Babylon forgets its own blank textures, which have no URL, when a context is lost.
    const left = engine.getLoadedTexturesCache().filter(({ url }) => url && !url.includes("BRDF")).length;
    return { first, restored, warnings, left };
  }, Object.keys(GREEN_SCENES));

  const hues = (colours) => Object.fromEntries(Object.entries(colours).map(([kind, colour]) => [kind, hue(colour)]));
  const allGreen = Object.fromEntries(Object.keys(GREEN_SCENES).map((kind) => [kind, "g"]));
  expect([hues(seen.first), hues(seen.restored), seen.warnings, seen.left]).toEqual([allGreen, allGreen, [], 0]);
  expect(server.requests.filter(({ name, finished }) => !finished || name.includes("pending"))).toEqual([]);
});

test("an image is the right way up, with or without invertY", async ({ page, server, open }) => {
  const image = new PNG({ width: 1, height: 2 });
  image.data.set([255, 0, 0, 255, 0, 0, 255, 255]);
  const showing = (invertY) =>
    level("a", {
      materials: [material("a-material", { diffuseTexture: { name: "t.png", invertY, samplingMode: 1 } })],
    });
  await setUp(
    { page, server, open },
    { "t.png": PNG.sync.write(image), ...asFiles({ usual: showing(undefined), other: showing(false) }) },
  );
  const tops = await page.evaluate(async () => {
    await load("usual.babylon");
    const usual = colourAt(0.5, 0.6);
    await scenes.transitionAsync("other.babylon");
    return [usual, colourAt(0.5, 0.6)];
  });
  expect(tops.map(hue)).toEqual(["r", "b"]);
});

test("a missing or damaged texture of any kind is one warning, and the mesh still draws", async ({
  page,
  server,
  open,
  logs,
}) => {
  for (const name of ["gone.png", "gone.dds", "gone.env"]) {
    logs.expect(`404 (Not Found) ${server.url}${name}`, `loads without "${name}"`);
  }
  const lit = (reflectionTexture) =>
    level("a", { materials: [material("a-material", { reflectionTexture: { isCube: true, ...reflectionTexture } })] });
  const pbr = (environmentTexture) =>
    level("a", {
      environmentTexture,
      materials: [{ customType: "BABYLON.PBRMaterial", id: "a-material", name: "m", unlit: true }],
    });
  const cases = {
    "gone.png": level("a", { texture: "gone.png" }),
    "bad.png": level("a", { texture: "bad.png" }),
    "bad.tga": level("a", { texture: "bad.tga" }),
    "gone.dds": lit({ name: "gone.dds" }),
    "bad.dds": lit({ name: "bad.dds" }),
    "cut.dds": lit({ name: "cut.dds" }),
    "gone.env": pbr("gone.env"),
    "cut.env": pbr("cut.env"),
    "cut.hdr": pbr("cut.hdr"),
  };
  const damaged = {
    "bad.png": "junk",
    "bad.tga": "junk",
    "bad.dds": "junk",
    "cut.dds": MEDIA["cube.dds"].subarray(0, 200),
    "cut.env": MEDIA["t.env"].subarray(0, -100),
    "cut.hdr": MEDIA["t.hdr"].subarray(0, 70),
  };
  for (const name of Object.keys(damaged)) logs.expect(`${name} cannot be decoded`);
  await setUp({ page, server, open }, { ...asFiles(cases), ...damaged });
  const seen = await page.evaluate(async (names) => {
    const results = {};
    for (const name of names) {
      await scenes.transitionAsync(`${name}.babylon`);
      results[name] = { warnings: warnings.splice(0), isDrawn: String(colourAt()) !== String(colourAt(0.01, 0.01)) };
    }
    await scenes.unloadAllAsync();
    const { gpuTextures, pending } = await settled();
    return { results, left: [gpuTextures, pending] };
  }, Object.keys(cases));
  for (const name of Object.keys(cases)) {
    const warning = name.startsWith("gone")
      ? `^DOWNLOAD_FAILED .* without "${name}"`
      : `^INVALID_SCENE ${name} cannot be decoded`;
    expect.soft(seen.results[name], name).toEqual({ warnings: [expect.stringMatching(warning)], isDrawn: true });
  }
  expect(seen.left).toEqual([undefined, undefined]);
});

test("scenes that share an image download and upload it once, and the last one keeps it", async ({
  page,
  server,
  open,
}) => {
  const { json, binary } = gltfQuad({ bufferUri: "quad.bin", imageUri: "t.png" });
  const files = {
    ...asFiles({ a: level("a", { texture: "t.png" }), b: level("b", { texture: "./t.png" }) }),
    "t.png": png(GREEN),
    "a.gltf": json,
    "b.gltf": json,
    "quad.bin": binary,
  };
  await setUp({ page, server, open }, files);
  const seen = await page.evaluate(async () => {
    const [a, b] = (await scenes.loadAsync(["a.babylon", "b.babylon"], { setActive: 1 })).getScenes();
    const uploads = webGl.totals.imageUploads;
    await scenes.unloadAsync(a);
    const babylon = colourAt();
    const first = await load("a.gltf", {});
    await load("b.gltf");
    const images = census(host).gpuTextures;
    await scenes.unloadAsync([b, first]);
    return { uploads, images, colours: [babylon, colourAt()] };
  });
  // glTF stores its images the other way up, so the two formats have one upload each.
  expect([seen.uploads, seen.images, seen.colours.map(hue), server.requestsFor("t.png").length]).toEqual([
    1,
    2,
    ["g", "g"],
    1,
  ]);
});
