import { expect, test } from "@jest/globals";
import { create } from "../addressables/support.js";
import { meshoptGlb } from "../support/compressed-files.js";
import { createHost } from "../support/node-host.js";
import { asGlb, dataUrlOf, photo, picture, terrainGltf } from "../support/optimizable-files.js";
import { buildOptimized } from "./optimized-build.js";

const jsonOf = (glb) => JSON.parse(glb.subarray(20, 20 + glb.readUInt32LE(12)));

/** The file as Babylon sees it, from the optimized build and from the source. */
async function loadBoth(built, key) {
  const server = await built.serve();
  const catalogs = [`${server.url}catalog.json`, built.workspace.path("content/catalog.json")];
  const containers = [];
  for (const catalog of catalogs) containers.push((await create(catalog).loadAssetAsync(key, createHost())).result);
  return { server, containers };
}

const largestGap = (first, second) => Math.max(...Array.from(first, (value, at) => Math.abs(value - second[at])));

/** The codec may start a triangle at another corner. */
function trianglesOf(mesh) {
  const indices = [...mesh.getIndices()];
  return Array.from({ length: indices.length / 3 }, (_, at) => {
    const corners = indices.slice(3 * at, 3 * at + 3);
    const first = corners.indexOf(Math.min(...corners));
    return [...corners.slice(first), ...corners.slice(0, first)].join();
  });
}

test("a .glb keeps its names, hierarchy, triangles and animation keys, and its vertices move by next to nothing", async () => {
  const built = await buildOptimized({ "a.glb": asGlb(terrainGltf(dataUrlOf(photo(128)))) });
  expect(built.recordOf("a.glb", "high")).toMatchObject({ decoders: ["meshopt"] });
  expect(built.result.optimized.downloadBytes.high).toBeLessThan(built.recordOf("a.glb").size / 3);
  const { server, containers } = await loadBoth(built, "a.glb");
  expect(server.requestsFor(built.recordOf("a.glb").url)).toEqual([]);

  const [ours, source] = containers.map((container) => ({
    nodes: container.getNodes().map((node) => [node.name, node.parent?.name, node.metadata, node.position?.asArray()]),
    names: [...container.materials, ...container.textures, ...container.animationGroups].map(({ name }) => name),
    keys: container.animationGroups[0].targetedAnimations[0].animation
      .getKeys()
      .map(({ frame, value }) => [frame, ...value.asArray()]),
    triangles: trianglesOf(container.meshes.find(({ name }) => name === "ground")),
  }));
  expect(ours).toEqual(source);
  const grounds = containers.map(({ meshes }) => meshes.find(({ name }) => name === "ground"));
  const gap = (kind) => largestGap(...grounds.map((mesh) => mesh.getVerticesData(kind)));
  expect([gap("position") < 3.6 / 2 ** 16, gap("normal") <= 2 ** -10, gap("uv") <= 2 ** -15]).toEqual([
    true,
    true,
    true,
  ]);
  const xs = grounds[0].getVerticesData("position").filter((_, at) => at % 3 === 0);
  expect(jsonOf(built.bytesOf("a.glb", "high")).accessors[0].max[0]).toBe(Math.max(...xs));
});

test("extensions that the build does not know stay as they are, with all that they point at", async () => {
  const source = terrainGltf(dataUrlOf(photo(128)), (file) => {
    file.animate("/materials/0/pbrMetallicRoughness/roughnessFactor", [0], [1]);
    file.addToExtension("EXT_own", "paths", { accessor: file.accessor([1, 2, 3], 3), node: 1 });
  });
  const built = await buildOptimized({ "a.gltf": source });
  const stored = jsonOf(built.bytesOf("a.gltf", "high"));
  for (const key of ["nodes", "scenes", "meshes", "materials", "textures", "animations", "cameras", "extensions"]) {
    expect(stored[key]).toEqual(JSON.parse(JSON.stringify(source[key])));
  }
  expect([stored.accessors.length, stored.accessors.at(-1)]).toEqual([
    source.accessors.length,
    source.accessors.at(-1),
  ]);
});

test("an image that several files embed is stored once, as the most demanding of them needs it", async () => {
  const image = dataUrlOf(photo(128));
  const asNormals = (file) => (file.json.materials[0].normalTexture = { index: 0 });
  const built = await buildOptimized({
    "a.glb": asGlb(terrainGltf(image)),
    "deep/b.gltf": terrainGltf(image, asNormals),
  });
  const embedded = Object.keys(built.records()).filter((key) => key.startsWith("embedded:"));
  expect(["a.glb", "deep/b.gltf"].map((key) => built.recordOf(key, "high").dependencies)).toEqual([embedded, embedded]);
  expect(embedded).toHaveLength(1);
  expect(Buffer.from((await built.pixelsOf(embedded[0])).data).equals(picture(128).data)).toBe(true);

  const server = await built.serve();
  const [addressables, host] = [create(`${server.url}catalog.json`, { cache: false }), createHost()];
  for (const key of ["a.glb", "deep/b.gltf"]) await addressables.loadAssetAsync(key, host);
  expect(server.requestsFor(built.recordOf(embedded[0]).url)).toHaveLength(1);
});

test("a .gltf takes in its own buffer, and leaves one that another file shares", async () => {
  const withBuffer = (uri) => {
    const json = terrainGltf("t.png");
    const bytes = Buffer.from(json.buffers[0].uri.split(",")[1], "base64");
    json.buffers[0].uri = uri;
    return [json, bytes];
  };
  const [[alone, bytes], [sharing]] = [withBuffer("own%20data.bin"), withBuffer("shared.bin")];
  const files = { "a.gltf": alone, "b.gltf": sharing, "c.gltf": sharing, "own data.bin": bytes, "shared.bin": bytes };
  const built = await buildOptimized({ ...files, "t.png": photo(128) });
  expect([built.recordOf("a.gltf", "high").dependencies, built.formsOf("b.gltf"), built.formsOf("shared.bin")]).toEqual(
    [["t.png"], ["compressed"], ["compressed"]],
  );
  for (const key of ["a.gltf", "b.gltf"]) {
    const { containers } = await loadBoth(built, key);
    expect(containers.map(({ meshes }) => meshes.at(-1).getTotalVertices())).toEqual([8100, 8100]);
  }
});

test("a file that is compressed with meshopt already still loads", async () => {
  const source = meshoptGlb([0, 1, 0, 1]);
  const json = jsonOf(source);
  Object.assign(json, { images: [{ uri: dataUrlOf(photo(128)) }], textures: [{ source: 0 }] });
  json.materials[0].emissiveTexture = { index: 0 };
  const binary = source.subarray(28 + source.readUInt32LE(12));
  json.buffers[0].uri = `data:application/octet-stream;base64,${binary.toString("base64")}`;
  const built = await buildOptimized({ "a.gltf": json });
  expect(built.formsOf("a.gltf")).toEqual(["high"]);
  const { containers } = await loadBoth(built, "a.gltf");
  const [ours, theirs] = containers.map(({ meshes }) => [...meshes.at(-1).getVerticesData("position")]);
  expect([ours.length > 0, ours]).toEqual([true, theirs]);
});

test("a large level keeps what lies just above its ground", async () => {
  const level = terrainGltf("t.png", (file) => {
    const points = Array.from({ length: 9000 }, (_, at) => [
      Math.fround(1000 * Math.sin(at * at)),
      (at % 2) / 64,
      at / 9,
    ]).flat();
    const POSITION = file.accessor(points, 3, { min: [-1000, 0, 0], max: [1000, 1 / 64, 1000] });
    file.node({ name: "road", mesh: file.add("meshes", { primitives: [{ attributes: { POSITION } }] }) });
  });
  const { containers } = await loadBoth(await buildOptimized({ "a.gltf": level, "t.png": photo(32) }), "a.gltf");
  const roads = containers.map(({ meshes }) => meshes.find(({ name }) => name === "road").getVerticesData("position"));
  const gap = largestGap(...roads);
  expect([gap > 0, gap <= 2 ** -12]).toEqual([true, true]);
});

test("an embedded fallback image is not downloaded, and a rule for a lossless image holds for all who embed it", async () => {
  const image = dataUrlOf(photo(128));
  const withFallback = terrainGltf(dataUrlOf(photo(128, { seed: 2 })), (file) => {
    file.json.textures[0].extensions = { EXT_texture_webp: { source: file.add("images", { uri: image }) } };
  });
  const optimize = { rules: [{ files: "a.gltf", quality: 100 }] };
  const built = await buildOptimized({ "a.gltf": withFallback, "b.gltf": terrainGltf(image) }, { optimize });
  const { dependencies } = built.recordOf("a.gltf", "high");
  expect(dependencies).toEqual(built.recordOf("b.gltf", "high").dependencies);
  expect(Buffer.from((await built.pixelsOf(dependencies[0])).data).equals(picture(128).data)).toBe(true);
  expect((await loadBoth(built, "a.gltf")).containers[0].textures).toHaveLength(1);
});

test("a file whose buffer views have another extension, which may point into a buffer, is only compressed", async () => {
  const source = terrainGltf("t.png", ({ json }) => {
    json.bufferViews[0].extensions = { KHR_meshopt_compression: { buffer: 1, byteLength: 64 } };
  });
  expect((await buildOptimized({ "a.gltf": source, "t.png": photo(32) })).formsOf("a.gltf")).toEqual(["compressed"]);
});
