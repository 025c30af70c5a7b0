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
