import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager, AssetReference } from "babylon-addressables";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createHost, serve } from "../support/node-host.js";

const FOLDER = fileURLToPath(new URL("v1/", import.meta.url));
const MEADOW = JSON.parse(readFileSync(`${FOLDER}hand-written/levels/meadow.babylon`, "utf8"));

const asFloat32 = (numbers) => Array.from(numbers, Math.fround);

describe.each([
  ["hand-written", /meadow\.babylon$/],
  ["built", /\.bpack$/],
])("the %s sample of version 1", (sample, meadowFile) => {
  async function open() {
    const server = (await serve()).mount("", FOLDER);
    const host = createHost();
    const scenes = new AdvancedSceneManager(host, { catalog: `${server.url}${sample}/catalog.json`, strict: true });
    return { server, host, scenes };
  }

  test("is found by index, address, label and GUID", async () => {
    const { host, scenes } = await open();
    await scenes.loadAsync([0, new AssetReference("0c1d2e3f4a5b46c78d9e0f1a2b3c4d5e")]);
    expect(host.meshes.map(({ name }) => name).sort()).toEqual(["ground", "logo", "shard", "sign", "twin"]);
    expect(scenes.addressables.locate("été").map(({ address }) => address)).toEqual([
      "levels/meadow",
      "difficulty/hard",
    ]);
    expect((await scenes.addressables.loadAssetAsync("difficulty/hard")).result).toEqual({ speed: 3 });
  });

  test("gives the scene that was authored, number for number", async () => {
    const { server, host, scenes } = await open();
    await scenes.loadAsync("levels/meadow", { setActive: true });
    expect(server.requests.filter(({ name }) => meadowFile.test(name))).toHaveLength(1);

    for (const { name, positions, normals, uvs, indices } of MEADOW.meshes) {
      const mesh = host.getMeshByName(name);
      const loaded = ["position", "normal", "uv"].map((kind) => asFloat32(mesh.getVerticesData(kind)));
      expect([...loaded, [...mesh.getIndices()]]).toEqual([...[positions, normals, uvs].map(asFloat32), indices]);
    }
    const keys = host.getMeshByName("sign").animations[0].getKeys();
    const authored = MEADOW.meshes[1].animations[0].keys;
    expect(keys.map(({ frame, value }) => ({ frame, values: value.asArray() }))).toEqual(authored);
    expect(host.getMeshByName("ground").material.diffuseTexture.name).toContain("grass.png");
    expect([host.activeCamera.name, host.clearColor.asArray()]).toEqual(["eye", [0.25, 0.5, 0.75, 1]]);
  });
});

describe("the sample with forms", () => {
  const folder = fileURLToPath(new URL("v1-forms/", import.meta.url));
  const { files } = JSON.parse(readFileSync(`${folder}catalog.json`, "utf8"));

  async function load(address, addressablesOptions = {}) {
    const server = (await serve()).mount("", folder);
    const options = { catalog: `${server.url}catalog.json`, strict: true, addressablesOptions };
    const scene = (await new AdvancedSceneManager(createHost(), options).loadAsync(address)).getScene();
    await scene.whenCompleteAsync();
    const { meshes, textures } = scene.container;
    return { meshes, textures, requested: server.requests.slice(1).map(({ name }) => name).sort() };
  }

  test.each([
    ["high", {}, ["high"]],
    ["low", { quality: "low" }, ["low"]],
    ["streamed", { streamTextures: true }, ["preview", "high"]],
  ])("gives a compressed scene with its %s textures", async (_, options, forms) => {
    const { meshes, requested } = await load("field", options);
    const urlsOf = (key, names) => names.map((form) => files[key].forms[form].url);
    // The preview of the .tga is no smaller than the whole, and the .dds is too small to have one.
    const textures = [...urlsOf("grass.png", forms), ...["bumps.tga", "sky.dds"].flatMap((key) => urlsOf(key, forms.slice(-1)))];
    expect(requested).toEqual([files["field.babylon"].forms.compressed.url, ...textures].sort());
    expect(meshes[0].getTotalVertices()).toBe(144);
  });

  test.each([
    ["sign", "sign.babylon", "painted"],
    ["tile", "tile.glb", "glaze (Base Color)"],
  ])("gives the %s, whose image was taken out of it", async (address, key, name) => {
    const { textures, requested } = await load(address);
    const { url, dependencies } = files[key].forms.high;
    expect([requested, textures.map((texture) => texture.name)]).toEqual([[url, files[dependencies[0]].url].sort(), [name]]);
  });
});
