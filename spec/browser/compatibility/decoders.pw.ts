import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buildCatalogAsync } from "../../../catalog/index.js";
import { babylonAsset, basis, dracoGlbAsync, ktx2, ktx2Glb, meshoptGlb } from "../../support/compressed-files.js";
import { camera, level, material } from "../../support/scene-files.js";
import { hue, setUp } from "../formats/support.js";
import { expect, test } from "../support/fixtures.js";

const [RED, GREEN, BLUE, YELLOW] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 0],
];
const BASE_POLICY = "default-src 'none'; connect-src 'self' blob:; img-src 'self' blob: data:; script-src 'self'";
const POLICY = `${BASE_POLICY} 'wasm-unsafe-eval'; worker-src blob:`;

const sources = async () => ({
  "eye.babylon": { cameras: [camera("eye")], activeCameraID: "eye" },
  "draco.glb": await dracoGlbAsync(RED),
  "meshopt.glb": meshoptGlb(GREEN),
  "embedded.glb": ktx2Glb({ image: ktx2(BLUE) }),
  "linked.glb": ktx2Glb({ uri: "t.ktx2" }),
  "basis.babylon": level("b", { texture: "t.basis" }),
  "ktx2.babylon": level("k", { texture: "t.ktx2" }),
  "cube.babylon": level("c", {
    materials: [
      material("c-material", { diffuse: [0, 0, 0], reflectionTexture: { name: "cube.basis", isCube: true, level: 1 } }),
    ],
  }),
  "t.basis": basis(GREEN),
  "t.ktx2": ktx2(YELLOW),
  "cube.basis": basis(BLUE, { faces: 6 }),
  "damaged.glb": await dracoGlbAsync(RED, (bytes) => bytes.subarray(0, 20)),
  "damaged.babylon": level("d", { texture: "damaged.basis" }),
  "damaged.basis": basis(RED).subarray(0, 40),
});

const HUES = {
  "draco.glb": "r",
  "meshopt.glb": "g",
  "embedded.glb": "b",
  "linked.glb": "rg",
  "basis.babylon": "g",
  "ktx2.babylon": "rg",
  "cube.babylon": "b",
};

/** Gives the page `show`, which loads a scene and gives its colour, or the error. */
async function setUpPage(fixtures, files, settings) {
  await setUp(fixtures, files, settings);
  await fixtures.page.evaluate(async () => {
    await load("eye.babylon");
    window.violations = [];
    addEventListener("securitypolicyviolation", (event) => violations.push(event.effectiveDirective));
    window.show = async (address) => {
      const loaded = await load(address, {}).catch((error) => `${error.code} ${error.message}`);
      if (typeof loaded === "string") return loaded;
      const colour = colourAt();
      await scenes.unloadAsync(loaded);
      return colour;
    };
  });
  return async (address) => {
    const outcome = await fixtures.page.evaluate((address) => show(address), address);
    return typeof outcome === "string" ? outcome : hue(outcome);
  };
}

async function setUpBuilt(fixtures, { policy = POLICY, kind = "lean" } = {}) {
  const files = await sources();
  const folder = test.info().outputPath("content");
  const entries = Object.keys(files).map((name) => ({ address: name, path: name }));
  mkdirSync(folder, { recursive: true });
  for (const [name, body] of Object.entries({ ...files, "catalog.json": { version: 1, entries } })) {
    writeFileSync(path.join(folder, name), Buffer.isBuffer(body) ? body : JSON.stringify(body));
  }
  const out = test.info().outputPath("built");
  await buildCatalogAsync(folder, { out });
  fixtures.server.mount("built/", out).misbehave(`${kind}.html`, { headers: { "content-security-policy": policy } });
  return setUpPage(fixtures, {}, { kind, options: { catalog: "built/catalog.json" } });
}

const contentRequests = (server) => server.requests.filter(({ name }) => name.startsWith("built/"));

test.describe("stored decoders", () => {
  test("draw every kind of file under the strict policy, with nothing more to fetch after a download", async ({
    page,
    server,
    open,
  }) => {
    const show = await setUpBuilt({ page, server, open });
    const keys = [...Object.keys(HUES), "t.basis", "t.ktx2", "cube.basis"];
    await page.evaluate((keys) => scenes.addressables.downloadDependenciesAsync(keys), keys);
    const downloaded = contentRequests(server).length;

    for (const [address, expected] of Object.entries(HUES)) expect(await show(address), address).toBe(expected);
    const widths = await page.evaluate(async () => {
      const handles = await Promise.all(
        ["t.basis", "t.ktx2"].map((key) => scenes.addressables.loadAssetAsync(key, host)),
      );
      return handles.map(({ result }) => result.isReady() && result.getSize().width);
    });
    expect(widths).toEqual([4, 4]);
    expect(await page.evaluate(() => [violations, warnings])).toEqual([[], []]);
    expect(contentRequests(server)).toHaveLength(downloaded);
  });

  test("answer a damaged file, and then decode the next", async ({ page, server, open, logs }) => {
    logs.expect("damaged.basis cannot be decoded");
    const show = await setUpBuilt({ page, server, open });
    expect(await show("damaged.glb")).toMatch(/^INVALID_SCENE/);
    await show("damaged.babylon");
    expect([await show("draco.glb"), await show("basis.babylon")]).toEqual(["r", "g"]);
  });

  test("decode again after a lost context", async ({ page, server, open, logs }) => {
    logs.allow(/WebGL context (lost|successfully restored)/, "CONTEXT_LOST_WEBGL", /does not belong to this context/);
    await setUpBuilt({ page, server, open });
    await page.evaluate(async () => {
      await load("embedded.glb", {});
      const context = gl.getExtension("WEBGL_lose_context");
      engine.onContextLostObservable.addOnce(() => setTimeout(() => context.restoreContext()));
      context.loseContext();
      await new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
    });
    await expect.poll(async () => hue(await page.evaluate(() => colourAt()))).toBe("b");
  });

  for (const [lacking, policy, logged] of [
    ["WebAssembly", `${BASE_POLICY}; worker-src blob:`, /WebAssembly/],
    ["workers", `${BASE_POLICY} 'wasm-unsafe-eval'`, /Creating a worker from .* violates/],
  ]) {
    test(`fail clearly under a policy without ${lacking}`, async ({ page, server, open, logs }) => {
      logs.expect(logged);
      const show = await setUpBuilt({ page, server, open }, { policy });
      for (const address of ["draco.glb", "meshopt.glb", "basis.babylon", "embedded.glb"]) {
        expect(await show(address)).toMatch(
          /^DOWNLOAD_FAILED The \w+ decoder did not start .* Content Security Policy/,
        );
      }
    });
  }
});

test("the application's decoders come before stored ones, and one that was missing works later", async ({
  page,
  server,
  open,
  logs,
}) => {
  logs.allow("Failed to load resource");
  const show = await setUpBuilt(
    { page, server, open },
    { kind: "full", policy: `${BASE_POLICY} 'unsafe-eval'; worker-src blob:` },
  );
  await page.evaluate(() => (BABYLON.Tools.ScriptBaseUrl = `${origin}/own`));
  for (const address of ["draco.glb", "meshopt.glb", "basis.babylon", "ktx2.babylon", "embedded.glb"]) {
    expect(await show(address)).toMatch(/^DOWNLOAD_FAILED The \w+ decoder at http:\S+\/own\/\S+ did not start/);
  }
  server.add(ownDecoders());
  for (const address of ["draco.glb", "meshopt.glb", "basis.babylon"]) expect(await show(address)).toBe(HUES[address]);
  expect(contentRequests(server).filter(({ name }) => /\.(wasm|bin)$/.test(name))).toEqual([]);
});

test("a hand-written catalog uses the decoders that Babylon is pointed to", async ({ page, server, open }) => {
  const show = await setUpPage({ page, server, open }, { ...(await sources()), ...ownDecoders() }, { kind: "full" });
  await page.evaluate(() => (BABYLON.Tools.ScriptBaseUrl = `${origin}/own`));
  for (const address of ["draco.glb", "meshopt.glb", "basis.babylon"]) expect(await show(address)).toBe(HUES[address]);
});

/** As Babylon's CDN names them. */
const ownDecoders = () => ({
  "own/draco_wasm_wrapper_gltf.js": babylonAsset("Draco/draco_wasm_wrapper_gltf.js"),
  "own/draco_decoder_gltf.wasm": babylonAsset("Draco/draco_decoder_gltf.wasm"),
  "own/meshopt_decoder.js": babylonAsset("meshopt/meshopt_decoder.js"),
  "own/basisTranscoder/1/basis_transcoder.js": babylonAsset("Basis/basis_transcoder.js"),
  "own/basisTranscoder/1/basis_transcoder.wasm": babylonAsset("Basis/basis_transcoder.wasm"),
});
