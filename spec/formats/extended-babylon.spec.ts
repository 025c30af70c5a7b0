// What an application can add to Babylon's loader, or switch in it.
import {
  AddIndividualParser,
  AddParser,
  GetIndividualParser,
} from "@babylonjs/core/Loading/Plugins/babylonFileParser.function.js";
import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import {
  RegisterMaterialPlugin,
  UnregisterAllMaterialPlugins,
} from "@babylonjs/core/Materials/materialPluginManager.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import "@babylonjs/core/Particles/particleSystemComponent.js";
import { describe, expect, test } from "@jest/globals";
import { override } from "../../lib/common/override.js";
import { afterTest } from "../support/clean-up.js";
import { particles } from "../support/kitchen-sink.js";
import { expectLogged } from "../support/logs.js";
import { level, material, png } from "../support/scene-files.js";
import { names, setUp } from "./support.js";

const requested = (server) => server.requests.map(({ name }) => name).filter((name) => name.endsWith(".png"));

describe("a parser given to AddParser", () => {
  function addParser(parser) {
    AddParser("test", parser);
    afterTest(() => AddParser("test", () => {}));
  }

  test("finds the file's own objects, and what it makes is the scene's, listed or not", async () => {
    addParser(({ markers = [] }, scene, container, rootUrl) => {
      for (const { name, on, image } of markers) {
        const marker = new TransformNode(name, scene);
        marker.parent = scene.getMeshById(on);
        container.transformNodes.push(marker);
        const paint = new StandardMaterial(name, scene);
        container.materials.push(paint);
        paint.diffuseTexture = new Texture(rootUrl + image, scene);
        scene.executeWhenReady(() => new TransformNode(`late ${name}`, scene));
      }
    });
    const markers = ["start", "goal"].map((name) => ({ name, on: "a-mesh", image: "flag.png" }));
    const smoke = particles("smoke", { emitter: [0, 0, 0], textureName: "flag.png" });
    const { host, server, scenes, load, warnings } = await setUp({
      "levels/a.babylon": level("a", { markers, particleSystems: [smoke] }),
      "levels/flag.png": png([255, 0, 0]),
    });
    const copies = [await load("levels/a.babylon"), await load("levels/a.babylon")];

    for (const { container } of copies) {
      expect(names(container.transformNodes)).toEqual(["start", "goal", "late start", "late goal"]);
      expect(container.transformNodes[0].parent).toBe(container.meshes[0]);
      expect(names(container.materials)).toEqual(["a-material", "start", "goal"]);
      expect(container.materials[1].diffuseTexture.isReady()).toBe(true);
      expect(names(container.particleSystems)).toEqual(["smoke"]);
    }
    expect([host.transformNodes.length, host.materials.length]).toEqual([8, 6]);
    expect(new Set(requested(server))).toEqual(new Set(["levels/flag.png"]));
    await scenes.unloadAllAsync();
    expect([host.transformNodes, host.materials, host.textures, warnings]).toEqual([[], [], [], []]);
  });

  test("gives a warning if it throws", async () => {
    addParser(() => {
      throw new Error("no markers");
    });
    const { load, warnings } = await setUp({ "a.babylon": level("a") });
    expectLogged("no markers");
    expect(names((await load("a.babylon")).container.meshes)).toEqual(["a-mesh"]);
    expect(warnings).toEqual([expect.stringMatching(/AddParser.*no markers/)]);
  });
});

test("a parser given to AddIndividualParser makes the particle systems", async () => {
  const usual = GetIndividualParser("ParticleSystem");
  AddIndividualParser("ParticleSystem", (parsed, ...rest) =>
    Object.assign(usual(parsed, ...rest), { team: parsed.team }),
  );
  afterTest(() => AddIndividualParser("ParticleSystem", usual));
  const smoke = particles("smoke", { emitter: [0, 0, 0], textureName: "t.png", team: "red" });
  const { load } = await setUp({ "a.babylon": level("a", { particleSystems: [smoke] }), "t.png": png([0, 0, 0]) });
  const [system] = (await load("a.babylon")).container.particleSystems;
  expect([system.team, system.isStarted()]).toEqual(["red", true]);
});

test.each([
  [false, "by-url.png", ["by-name.png"]],
  [true, "by-url.png", ["by-url.png"]],
  [true, "gone.png", ["gone.png", "by-name.png"]],
])(
  "with UseSerializedUrlIfAny %s, a texture with the url %s reads %j",
  async (UseSerializedUrlIfAny, url, expected) => {
    afterTest(override(Texture, { UseSerializedUrlIfAny }));
    const materials = [material("a-material", { diffuseTexture: { name: "by-name.png", url } })];
    const { server, load, warnings } = await setUp({ "a.babylon": level("a", { materials }) });
    server.add({ "by-name.png": png([255, 0, 0]), "by-url.png": png([0, 255, 0]) });
    const [texture] = (await load("a.babylon")).container.textures;
    expect([requested(server), texture.name, texture.isReady(), warnings]).toEqual([expected, "by-name.png", true, []]);
  },
);

describe.each([1, 3])("in a file of %i materials, a RegisterMaterialPlugin factory's texture", (count) => {
  async function loadThrice(textureFor) {
    const materials = Array.from({ length: count }, (_, at) => material(at ? `other-${at}` : "a-material"));
    const { host, scenes, load } = await setUp({ "a.babylon": level("a", { materials }) });
    RegisterMaterialPlugin("noise", (each) =>
      Object.assign(new MaterialPluginBase(each, "noise", 100), { noise: textureFor(host) }),
    );
    afterTest(UnregisterAllMaterialPlugins);
    for (let cycle = 0; cycle < 3; cycle++) await scenes.unloadAsync(await load("a.babylon"));
    return host;
  }

  test("outlives the scene if it is made once for all", async () => {
    let shared;
    const host = await loadThrice((scene) => (shared ??= new Texture("noise.png", scene)));
    expect([names(host.textures), shared.isReady()]).toEqual([["noise.png"], true]);
  });

  test("ends with the scene if each material gets its own", async () => {
    const host = await loadThrice((scene) => new Texture("noise.png", scene));
    expect(names(host.textures)).toEqual([]);
  });
});
