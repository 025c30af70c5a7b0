import { AssetContainer } from "@babylonjs/core/assetContainer.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { describe, expect, test } from "@jest/globals";
import { registerSceneFormat } from "babylon-addressables";
import { afterTest } from "../support/clean-up.js";
import { glb, gltfQuad } from "../support/gltf-files.js";
import { autoAnimate, kitchenSinkFiles, particles, slide } from "../support/kitchen-sink.js";
import { expectLogged } from "../support/logs.js";
import { until } from "../support/node-host.js";
import { level, light, material, mesh, node, png, quad } from "../support/scene-files.js";
import { named, names, setUp } from "./support.js";

test("one of everything loads, with no Babylon import of the application's and no warning", async () => {
  const { host, load, warnings } = await setUp(kitchenSinkFiles());
  const sink = await load("sink.babylon", { setActive: true });

  expect(warnings).toEqual([]);
  expect(names(host.meshes)).toEqual(["box", "far", "ball", "glass", "pair", "twin", "actor", "crowd", "wire"]);
  expect(names(sink.container.rootNodes).sort()).toEqual(names(host.rootNodes).sort());
  expect(host.cameras.map((camera) => camera.getClassName())).toEqual(["UniversalCamera", "FollowCamera"]);
  expect(named(sink, "meshes", "crowd").thinInstanceCount).toBe(1);
  expect(named(sink, "meshes", "wire").getClassName()).toBe("LinesMesh");
  expect(names(host.particleSystems.filter((system) => system.isStarted()))).toEqual(["trail", "fountain"]);
  expect(host.animatables.map(({ target }) => target.name)).toEqual(["ball"]);
  expect(
    [host.effectLayers, host.lensFlareSystems, host.spriteManagers, host.postProcesses].map((list) => list.length > 0),
  ).toEqual([true, true, true, true]);
  expect(host.spriteManagers[0].texture.name).toBe("spark.png");
  host.render();
  expect(named(sink, "meshes", "glass").visibility).toBe(0.9);
});

describe("geometry in side files", () => {
  const bounds = { boundingBoxMinimum: [-1, -1, 0], boundingBoxMaximum: [1, 1, 0] };
  const { positions, normals, indices } = quad();
  const binary = Buffer.concat(
    [new Float32Array([...positions, ...normals]), new Int32Array([...indices, 0, 0, 4, 0, 6])].map(({ buffer }) =>
      Buffer.from(buffer),
    ),
  );
  const _binaryInfo = {
    positionsAttrDesc: { offset: 0, count: 12 },
    normalsAttrDesc: { offset: 48, count: 12 },
    indicesAttrDesc: { offset: 96, count: 6 },
    subMeshesAttrDesc: { offset: 120, count: 1 },
  };
  const files = {
    "parts.babylon": {
      geometries: { vertexData: [{ id: "g", delayLoadingFile: "g.babylongeometrydata", ...bounds }] },
      meshes: [
        node("json", { delayLoadingFile: "m.babylonmeshdata", ...bounds }),
        node("shared", { geometryId: "g" }),
        node("binary", { delayLoadingFile: "data\\b.babylonbinarymeshdata", _binaryInfo, ...bounds }),
      ],
    },
    "m.babylonmeshdata": quad(),
    "g.babylongeometrydata": quad(),
    "data/b.babylonbinarymeshdata": binary,
  };

  test("is there when the load ends, and counts towards its bytes", async () => {
    const { host, scenes } = await setUp(files);
    const operation = scenes.loadAsync("parts.babylon");
    await operation;
    for (const each of host.meshes) {
      expect([[...each.getVerticesData("position")], [...each.getIndices()], each.subMeshes.length]).toEqual([
        positions,
        indices,
        1,
      ]);
    }
    expect(host.meshes).toHaveLength(3);
    expect(operation.loadedBytes).toBe(
      JSON.stringify(files["parts.babylon"]).length + JSON.stringify(quad()).length * 2 + binary.length,
    );
  });

  test.each([
    ["m.babylonmeshdata", { status: 404 }, "DOWNLOAD_FAILED", /404/],
    ["g.babylongeometrydata", { body: "<!doctype html>" }, "DOWNLOAD_FAILED", /HTML/],
    ["data/b.babylonbinarymeshdata", { body: binary.subarray(0, 100) }, "INVALID_SCENE", /cut off/],
  ])("a bad %s fails the load and is named", async (name, fault, code, message) => {
    const { server, load, count } = await setUp(files);
    const before = count();
    server.misbehave(name, fault);
    await expect(load("parts.babylon")).rejects.toMatchObject({
      code,
      url: server.url + name,
      message: expect.stringMatching(message),
    });
    expect(count()).toEqual(before);
  });
});

describe("a file that cannot be whole fails, and leaves the host as it was", () => {
  const textured = level("a", { texture: "a.png" });
  test.each([
    [
      "a mesh with no transform",
      { ...textured, meshes: [mesh("good"), { name: "bad", id: "bad" }] },
      "INVALID_SCENE",
      /the mesh "bad" cannot be built/,
    ],
    [
      "missing geometry",
      { meshes: [node("m", { geometryId: "gone" })] },
      "INVALID_SCENE",
      /geometry "gone" is not in the file/,
    ],
    [
      "parents in a ring",
      { meshes: [mesh("a", { parentId: "b" }), mesh("b", { parentId: "a" })] },
      "INVALID_SCENE",
      /own ancestor/,
    ],
    ["a light of no known type", { lights: [light("l", { type: 99 })] }, "INVALID_SCENE", /no type of light/],
    ["a list that is none", { meshes: { name: "m" } }, "INVALID_SCENE", /"meshes" must be a list/],
    ["other JSON", { enemySpeed: 3 }, "INVALID_SCENE", /not a .babylon scene.*enemySpeed/],
    ["an empty file", "", "INVALID_SCENE", /is empty/],
    [
      "a class of another package",
      { materials: [{ customType: "BABYLON.SkyMaterial" }] },
      "MISSING_IMPORT",
      /SkyMaterial \(import "@babylonjs\/materials\/sky\/skyMaterial.js"\)/,
    ],
    [
      "an unknown plugin",
      { materials: [material("m", { plugins: { Wobble: { name: "wobble" } } })] },
      "MISSING_IMPORT",
      /Wobble/,
    ],
  ])("%s", async (_, content, code, message) => {
    const { server, load, count } = await setUp({ "bad.babylon": content, "a.png": png([1, 2, 3]) });
    const before = count();
    await expect(load("bad.babylon")).rejects.toMatchObject({
      code,
      key: "bad.babylon",
      url: `${server.url}bad.babylon`,
      message: expect.stringMatching(message),
    });
    expect(count()).toEqual(before);
  });
});

describe("what a scene can do without is a warning, and an error when strict", () => {
  const cases = [
    ["a missing texture", level("a", { texture: "gone.png" }), /^DOWNLOAD_FAILED .*without "gone.png".*404/],
    ["a page in place of a texture", level("a", { texture: "page.png" }), /^DOWNLOAD_FAILED .*HTML page/],
    [
      "an animation that cannot be bound",
      level("a", { lights: [light("l", { animations: [slide()], ...autoAnimate })] }),
      /"position.x" on "l" cannot be bound/,
    ],
    [
      "a group's missing target",
      level("a", { animationGroups: [{ name: "g", targetedAnimations: [{ targetId: "x", animation: slide() }] }] }),
      /"x" in the group "g"/,
    ],
    ["physics in a host without it", level("a", { physicsEnabled: true, physicsEngine: "cannon" }), /asks for physics/],
    ["the other handedness", level("a", { useRightHandedSystem: true }), /right-handed/],
    ["a missing parent", { meshes: [mesh("a-mesh", { parentId: "gone" })] }, /parent "gone"/],
    ["a missing material", { meshes: [mesh("a-mesh", { materialId: "gone" })] }, /material "gone"/],
    [
      "a shadow of no light",
      level("a", { shadowGenerators: [{ lightId: "gone", mapSize: 8 }] }),
      /shadow generator .* left out/,
    ],
    [
      "particles with no emitter",
      level("a", { particleSystems: [particles("p", { emitterId: "gone", textureName: "" })] }),
      /particle system "p" is left out/,
    ],
    ["a setting of the wrong shape", level("a", { clearColor: "red" }), /"clearColor" cannot be "red"/],
    ["a legacy code page", Buffer.from(JSON.stringify(level("a", { metadata: "é" })), "latin1"), /Save it as UTF-8/],
  ];
  const filesWith = (content) => ({ "a.babylon": content, "page.png": "<!DOCTYPE html><title>App</title>" });

  test.each(cases)("%s", async (_, content, message) => {
    // The log has the warning's message without its code.
    expectLogged(new RegExp(`^warning: .*${message.source.replace("^DOWNLOAD_FAILED ", "")}`));
    const { host, load, warnings } = await setUp(filesWith(content));
    await load("a.babylon", { setActive: true });
    host.render();
    expect([names(host.meshes), warnings]).toEqual([["a-mesh"], [expect.stringMatching(message)]]);
    expect([host.useRightHandedSystem, host.particleSystems]).toEqual([false, []]);

    const strict = await setUp(filesWith(content), { strict: true });
    const before = strict.count();
    const error = await strict.load("a.babylon").catch((thrown) => thrown);
    expect(`${error.code} ${error.message}`).toMatch(message);
    expect(strict.count()).toEqual(before);
  });

  test("a texture that the server fails to give is an error, because it does exist", async () => {
    const { server, load } = await setUp({ "a.babylon": level("a", { texture: "a.png" }) });
    server.misbehave("a.png", { status: 401 });
    await expect(load("a.babylon")).rejects.toMatchObject({ code: "DOWNLOAD_FAILED", url: `${server.url}a.png` });
  });
});

test("what Babylon's loader stumbles on loads whole", async () => {
  const { positions } = quad();
  const { load, warnings } = await setUp({
    "odd.babylon": {
      actions: [],
      fogColor: null,
      sounds: [{ name: "beep.wav" }],
      transformNodes: [node("same")],
      meshes: [node("same", { positions: positions.slice(0, 9), parentId: "same", actions: [], materialId: "" })],
      metadata: { pipeline: { customType: "DefaultRenderingPipeline", lensTexture: { name: "unread.png" } } },
    },
  });
  const [only] = (await load("odd.babylon")).container.meshes;
  expect([only.getTotalVertices(), only.getIndices().length, only.parent.getClassName(), warnings]).toEqual([
    3,
    3,
    "TransformNode",
    [],
  ]);
});

describe("files as they are saved", () => {
  const text = JSON.stringify(level("héros"), null, 1).replaceAll("\n", "\r\n");
  const utf16 = (content) => Buffer.from(content, "utf16le");
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE with a mark", utf16(`\uFEFF${text}`)],
    ["UTF-16LE", utf16(text)],
    ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16()],
    ["UTF-16BE", utf16(text).swap16()],
  ])("%s", async (_, bytes) => {
    const { load, warnings } = await setUp({ "LEVEL.BABYLON": bytes });
    expect([names((await load("LEVEL.BABYLON")).container.meshes), warnings]).toEqual([["héros-mesh"], []]);
  });

  test.each([
    ["art\\wall.PNG", "my levels/art/wall.PNG"],
    ["../old wall #2.png", "old wall #2.png"],
    ["100%.png", "my levels/100%.png"],
    ["壁/стена.png", "my levels/壁/стена.png"],
    ["wall.png?v=a/b", "my levels/wall.png"],
  ])("a texture named %s is found and keeps its name", async (name, served) => {
    const { server, load, warnings } = await setUp({
      "my levels/#1 100%.babylon": level("a", { texture: name }),
      [served]: png([1, 2, 3]),
    });
    const { container } = await load("my levels/#1 100%.babylon");
    expect([names(container.textures), server.requestsFor(served).length, warnings]).toEqual([[name], 1, []]);
  });
});

describe("glTF", () => {
  const external = gltfQuad({ bufferUri: "quad%20data.bin", imageUri: "../skin.png" });
  const files = {
    "models/quad.gltf": external.json,
    "models/quad data.bin": external.binary,
    "models/quad.glb": glb(gltfQuad({ imageUri: "../skin.png" })),
    "skin.png": png([0, 255, 0]),
  };

  test.each(["models/quad.gltf", "models/quad.glb"])(
    "%s is quiet while held, plays once it enters and leaves nothing",
    async (address) => {
      const { host, scenes, load, count, warnings } = await setUp(files);
      await scenes.unloadAsync(await load(address));
      const before = count();
      const held = scenes.loadAsync(address, { allowSceneActivation: false });
      await until(() => held.progress === 0.9);
      expect([host.meshes, host.animatables, host.materials, host.geometries, host.rootNodes].map(names)).toEqual([
        [],
        [],
        [],
        [],
        [],
      ]);
      held.allowSceneActivation = true;
      await held;
      expect([host.getMeshByName("quad").getTotalVertices(), host.animationGroups[0].isPlaying, warnings]).toEqual([
        4,
        true,
        [],
      ]);
      await scenes.unloadAllAsync();
      expect(count()).toEqual(before);
    },
  );

  test("a missing image is a warning", async () => {
    expectLogged('quad.gltf loads without "../skin.png"');
    const { server, host, load, warnings } = await setUp(files);
    server.files.delete("skin.png");
    await load("models/quad.gltf");
    expect([names(host.meshes), warnings]).toEqual([
      ["__root__", "quad"],
      [expect.stringMatching(/without "..\/skin.png".*404/)],
    ]);
  });

  test.each([
    ["models/quad.gltf", "models/quad data.bin", { status: 404 }, /404/],
    ["models/quad.gltf", "models/quad data.bin", { body: "short" }, /has 5 of the/],
    [
      "models/quad.gltf",
      "models/quad.gltf",
      { body: { ...external.json, accessors: external.json.accessors.slice(0, 2) } },
      /cannot be built/,
    ],
    ["models/quad.glb", "models/quad.glb", { body: files["models/quad.glb"].subarray(0, 200) }, /cut off/],
    ["models/quad.glb", "models/quad.glb", { body: "<html>" }, /HTML page/],
  ])("%s with a bad %s fails and leaves nothing", async (address, name, fault, message) => {
    const { server, scenes, load, count } = await setUp(files);
    await scenes.unloadAsync(await load(address));
    const before = count();
    server.misbehave(name, fault);
    await expect(load(address)).rejects.toThrow(message);
    expect(count()).toEqual(before);
  });
});

describe("a format of the application's", () => {
  test("goes through the same pipeline, and is quiet even if its loader is not", async () => {
    expectLogged("one.map: no doors");
    afterTest(
      registerSceneFormat(".MAP", async ({ host, bytes, readAsync, warn }) => {
        const name = new TextDecoder().decode(await readAsync(new TextDecoder().decode(bytes)));
        const container = new AssetContainer(host);
        container.transformNodes.push(new TransformNode(name, host));
        warn("no doors");
        return container;
      }),
    );
    const { host, scenes, count, warnings } = await setUp({ "maps/one.map": "name.txt", "maps/name.txt": "dungeon" });
    const before = count();
    const held = scenes.loadAsync("maps/one.map", { allowSceneActivation: false });
    await until(() => held.progress === 0.9);
    expect([host.transformNodes, held.loadedBytes, warnings]).toEqual([
      [],
      15,
      ["INVALID_SCENE maps/one.map: no doors"],
    ]);
    held.allowSceneActivation = true;
    await held;
    expect(names(host.transformNodes)).toEqual(["dungeon"]);
    await scenes.unloadAllAsync();
    expect(count()).toEqual(before);
  });

  test("is refused before it is registered, and cannot take a name that is taken", async () => {
    const { load } = await setUp({ "one.map": "x" });
    await expect(load("one.map")).rejects.toThrow(/not a scene/);
    expect(() => registerSceneFormat("glb", () => null)).toThrow(/registered already/);
  });
});
