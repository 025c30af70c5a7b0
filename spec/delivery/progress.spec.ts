import { expect, test } from "@jest/globals";
import { randomBytes } from "node:crypto";
import { open, read, recordProgress } from "../addressables/support.js";
import { gltfQuad } from "../support/gltf-files.js";
import { hashedContent, plainContent, toBytes } from "../support/hashed-content.js";
import { expectLogged } from "../support/logs.js";
import { createHost, until } from "../support/node-host.js";
import { level, material, png } from "../support/scene-files.js";

/** Text that gzip shrinks about as much as it does vertex data. */
const numbers = (count) => Array.from(randomBytes(count), (byte) => byte / 1000);
const image = (size) => Buffer.concat([png([9, 9, 9]), randomBytes(size)]);

const TEXTURES = ["a.png", "b.png", "c.png", "d.png"];
const materials = TEXTURES.map((name) => material(name, { diffuseTexture: { name } }));
const sources = {
  "town.babylon": level("town", { materials, metadata: numbers(40_000) }),
  ...Object.fromEntries(TEXTURES.map((name, at) => [name, image(100_000 * (at + 1))])),
};
const total = Object.values(sources).reduce((sum, body) => sum + toBytes(body).length, 0);

/** The largest gap between the bar and the share of the bytes that had arrived. */
const largestError = ({ steps }, bytes) =>
  Math.max(...steps.map((step) => Math.abs(step.value - step.loadedBytes / bytes)));

test("with a built catalog, all files are requested at once and progress is exact from the first byte", async () => {
  const content = hashedContent(sources, { dependencies: { "town.babylon": TEXTURES } });
  const { server, addressables, requested } = await open(content, {}, { gzip: true, chunked: true });
  const answer = server.hold(content.stored["town.babylon"]);
  const progress = recordProgress();
  const loading = addressables.loadAssetAsync("town", createHost(), progress);
  await until(() => requested().length === 5);
  answer();
  await loading;
  progress.expectSound();
  expect(new Set(progress.steps.map(({ totalBytes }) => totalBytes))).toEqual(new Set([total]));
  for (const { value, loadedBytes } of progress.steps.filter(({ loadedBytes }) => loadedBytes < total)) {
    // The last tenth is for building, which runs beside the download.
    expect(value).toBeGreaterThanOrEqual((0.8999 * loadedBytes) / total);
    expect(value).toBeLessThanOrEqual((1.0001 * loadedBytes) / total);
  }
});

test.each([{}, { gzip: true }, { gzip: true, chunked: true }])(
  "with a hand-written catalog and %j, the bar keeps close to the bytes",
  async (behaviour) => {
    const { addressables } = await open(plainContent(sources), {}, { ...behaviour, bytesPerSecond: 1_500_000 });
    const progress = recordProgress();
    await addressables.loadAssetAsync("town", createHost(), progress);
    progress.expectSound();
    expect(progress.steps.at(-1)).toEqual({ value: 1, loadedBytes: total, totalBytes: total });
    // Until it is parsed, a scene file is taken for 0.35 of the download. No estimate may be further off than that.
    expect(largestError(progress, total)).toBeLessThan(0.35);
  },
);

test.each([{ gzip: true }, { chunked: true }, { gzip: true, chunked: true }])(
  "one file moves the bar under %j",
  async (behaviour) => {
    const { addressables } = await open(
      plainContent({ "a.json": numbers(40_000) }),
      {},
      { ...behaviour, bytesPerSecond: 300_000 },
    );
    const progress = recordProgress();
    await read(addressables, "a", progress);
    progress.expectSound();
    expect(new Set(progress.steps.map(({ value }) => value)).size).toBeGreaterThan(4);
  },
);

test("progress stays under 1 while one texture is late", async () => {
  const { server, addressables } = await open(plainContent(sources));
  const answer = server.hold("d.png");
  const progress = recordProgress();
  const loading = addressables.loadAssetAsync("town", createHost(), progress);
  await until(() => progress.steps.at(-1)?.loadedBytes === total - sources["d.png"].length);
  expect(progress.steps.at(-1).value).toBeLessThan(0.85);
  answer();
  await loading;
  progress.expectSound();
});

test("a glTF file whose parts arrive one after the other never moves the bar back", async () => {
  const { json, binary } = gltfQuad({ bufferUri: "quad.bin", imageUri: "a.png" });
  const parts = { "quad.gltf": json, "quad.bin": binary, "a.png": sources["a.png"] };
  const catalog = { version: 1, entries: [{ address: "quad", path: "quad.gltf" }] };
  const { server, addressables } = await open({ files: { ...parts, "catalog.json": catalog } });
  const answer = server.hold("a.png");
  const progress = recordProgress();
  const loading = addressables.loadAssetAsync("quad", createHost(), progress);
  await until(() => server.requestsFor("quad.bin")[0]?.finished);
  answer();
  await loading;
  progress.expectSound();
  expect(progress.steps.at(-1).totalBytes).toBe(toBytes(json).length + binary.length + sources["a.png"].length);
});

test("a listener that throws does not fail the load", async () => {
  expectLogged("A listener of Addressables threw: The bar is broken.");
  const { addressables } = await open(plainContent({ "a.txt": "a" }));
  const onProgress = () => {
    throw new Error("The bar is broken.");
  };
  expect(await read(addressables, "a", { onProgress })).toBe("a");
});
