import { GLTF2 } from "@babylonjs/loaders/glTF/index.js";
import { gltf, paint } from "../../support/gltf-builder.js";
import { EXTENSION_FILES, EXTENSION_SCENES } from "../../support/gltf-extensions.js";
import { level, material, png } from "../../support/scene-files.js";
import { hue, setUp } from "../formats/support.js";
import { compareWithStock } from "../support/compare-with-stock.js";
import { expect, test } from "../support/fixtures.js";
import { SMALL_PICTURE } from "../support/pictures.js";

test.use({ viewport: SMALL_PICTURE });
test.describe.configure({ mode: "parallel", timeout: 240_000 });

/** The first three need decoders, and the last is left out with a warning. Other specs test them. */
const TESTED_ELSEWHERE = [
  "KHR_draco_mesh_compression",
  "EXT_meshopt_compression",
  "KHR_texture_basisu",
  "MSFT_audio_emitter",
];

test("the files use every extension that Babylon implements", () => {
  const used = Object.values(EXTENSION_SCENES).map((json) => JSON.stringify(json));
  const implemented = [...GLTF2.registeredGLTFExtensions.keys()].filter((name) => /^[A-Z]+_/.test(name));
  expect(implemented.filter((name) => !used.join().includes(`"${name}"`)).sort()).toEqual(TESTED_ELSEWHERE.toSorted());
});

/** Babylon fetches these from its own host unless it is told another. They are stand-ins of the right size. */
const HALF_ONE = 0x3c00;
const BABYLON_ASSETS = {
  "assets/areaLights/areaLightsLTC.bin": Buffer.from(
    Uint16Array.from({ length: 64 * 64 * 8 }, (_, at) => ([0, 3, 4].includes(at % 8) ? HALF_ONE : 0)).buffer,
  ),
  "assets/blue_noise/blue_noise_rgb.png": png([128, 128, 128]),
};

for (const file of Object.keys(EXTENSION_SCENES)) {
  test(`${file} keeps every promise, and looks as in Babylon`, async ({ page, server, open, logs }) => {
    server.add({ ...EXTENSION_FILES, ...BABYLON_ASSETS });
    const isGraph = file === "graph.gltf";
    if (isGraph) logs.expect("lack its KHR_interactivity graph");
    // Babylon's clone of a cloud of splats logs this for each of its getters.
    if (file === "splats.gltf") logs.expect("which has only a getter");
    const openWithAssets = async (kind) => {
      await open(kind);
      await page.evaluate(() => setAssetBaseUrl(`${origin}/assets`));
    };
    const tested = { catalog: { version: 1, entries: [{ address: file, path: server.url + file }] }, key: file };
    const options = { tested, url: server.url + file, comparesInstance: !isGraph };
    const { warnings } = await compareWithStock({ page, open: openWithAssets }, file, options);
    expect(warnings).toEqual([]);
  });
}

test("a glass prefab shows the level through it in its first frame, and takes its target with it", async ({
  page,
  server,
  open,
}) => {
  const clear = { KHR_materials_transmission: { transmissionFactor: 1 } };
  const files = {
    "level.gltf": gltf((file) =>
      file.node({ mesh: file.square(paint([0, 1, 0, 1], { KHR_materials_unlit: {} })), translation: [0, 0, -1] }),
    ),
    "pane.gltf": gltf((file) => file.node({ mesh: file.square(paint([1, 1, 1, 1], clear, { roughnessFactor: 0 })) })),
  };
  await setUp({ page, server, open }, { ...EXTENSION_FILES, ...files });
  const { colours, lateLinks, counts } = await page.evaluate(async () => {
    await load("level.gltf");
    const seen = { colours: [], lateLinks: 0, counts: [await settled()] };
    for (let round = 0; round < 2; round++) {
      const pane = await scenes.addressables.instantiateAsync("pane.gltf", host);
      seen.lateLinks -= webGl.totals.linkProgram;
      seen.colours.push(colourAt());
      seen.lateLinks += webGl.totals.linkProgram;
      pane.release();
      seen.counts.push(await settled());
    }
    return seen;
  });
  expect([colours.map(hue), lateLinks, counts[2]]).toEqual([["g", "g"], 0, counts[1]]);
  expect([counts[1].Texture, counts[1].Framebuffer]).toEqual([counts[0].Texture, counts[0].Framebuffer]);
});

test("two files that share an image each keep their wrap mode", async ({ page, server, open }) => {
  const wrapped = (wrapS) =>
    gltf((file) => {
      file.json.textures[0].sampler = file.add("samplers", { wrapS });
      const unlit = paint([1, 1, 1, 1], { KHR_materials_unlit: {} }, { baseColorTexture: { index: 0 } });
      file.node({ mesh: file.square(unlit, { half: 2, uvScale: 2 }) });
    });
  await setUp(
    { page, server, open },
    { ...EXTENSION_FILES, "repeat.gltf": wrapped(10497), "clamp.gltf": wrapped(33071) },
  );
  const colours = await page.evaluate(async () => {
    const seen = [];
    for (const address of ["repeat.gltf", "clamp.gltf", "repeat.gltf"]) {
      await scenes.transitionAsync(address);
      seen.push(colourAt(0.56, 0.8));
    }
    return seen;
  });
  expect(colours.map(hue)).toEqual(["r", "g", "r"]);
});

test("a file with more lights than a shader can take is drawn, with a warning", async ({
  page,
  server,
  open,
  logs,
}) => {
  logs.expect("it has 40 lights, and this device can light a mesh with only");
  const bright = gltf((file) => {
    file.node({ mesh: file.square(paint([0, 1, 0, 1])) });
    for (let at = 0; at < 40; at++) file.light({ type: "directional", intensity: 0.3 });
  });
  await setUp({ page, server, open }, { ...EXTENSION_FILES, "bright.gltf": bright });
  expect(hue(await page.evaluate(() => load("bright.gltf").then(() => colourAt(0.55))))).toBe("g");
});

test("a click on a node reaches the file's graph", async ({ page, server, open }) => {
  await setUp({ page, server, open }, EXTENSION_FILES);
  await page.evaluate(() => load("graph.gltf").then(drawFrame));
  const doorSize = () => page.evaluate(() => (drawFrame(), host.getMeshByName("door").scaling.x));
  expect(await doorSize()).toBe(1);
  await page.mouse.click(0.4 * SMALL_PICTURE.width, 0.185 * SMALL_PICTURE.height);
  expect(await doorSize()).toBe(0);
});

test("two .babylon files that share an image each keep their wrap mode", async ({ page, server, open }) => {
  const wrapped = (wrapU) =>
    level("a", { materials: [material("a-material", { diffuseTexture: { name: "quarters.png", wrapU } })] });
  await setUp(
    { page, server, open },
    { ...EXTENSION_FILES, "repeat.babylon": wrapped(1), "clamp.babylon": wrapped(0) },
  );
  const modes = await page.evaluate(async () => {
    await load("repeat.babylon").then(drawFrame);
    const { container } = await load("clamp.babylon", {});
    await settled();
    return container.textures.map(({ wrapU }) => wrapU);
  });
  expect(modes).toEqual([0]);
});
