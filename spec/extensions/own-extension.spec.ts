import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { describe, expect, test } from "@jest/globals";
import { Addressables, AdvancedSceneManager } from "babylon-addressables";
import { setTimeout as sleep } from "node:timers/promises";
import { drawFrame, names, setUp } from "../formats/support.js";
import { editorProject } from "../support/editor-project.js";
import { glbWith } from "../support/gltf-files.js";
import { allowLogged, expectLogged } from "../support/logs.js";
import { createHost, until } from "../support/node-host.js";
import { camera, level, mesh, png } from "../support/scene-files.js";

const FAN = { cameras: [camera("eye")], meshes: [mesh("fan", { metadata: { spins: true } }), mesh("wall")] };

/** Gives each node that is marked a part, which tells all that happens to it. */
function recording(events, more = {}) {
  const partFor = (node, label) => ({
    subject: node,
    start: () => events.push(`start ${label}`),
    stop: () => events.push(`stop ${label}`),
    script: { tick: () => events.push(`tick ${label}`) },
    copyFor: (copy) => partFor(copy, `copy of ${label}`),
    ...more,
  });
  return {
    name: "recording",
    prepare({ format }) {
      events.push(`prepare ${format}`);
      return ({ nodes, addPart }) => {
        for (const { node, source } of nodes) {
          if ((source.metadata ?? source.extras)?.spins) addPart(partFor(node, "fan"));
        }
      };
    },
  };
}

const inStep = (step) => ({ name: "own", prepare: () => step });

describe("a part", () => {
  test.each([
    ["babylon", "a.babylon", FAN],
    ["gltf", "a.glb", glbWith((json) => void (json.nodes[0].extras = { spins: true }))],
  ])("of a %s file is quiet while held, runs from activation, and stops with its scene", async (format, key, file) => {
    allowLogged("Normals have been created");
    const events = [];
    const { host, scenes, load } = await setUp(
      { [key]: file, "t.png": png([1, 2, 3]), "menu.babylon": level("menu") },
      { extensions: [recording(events)] },
    );
    await load("menu.babylon", { setActive: true });
    events.length = 0;
    const operation = scenes.loadAsync(key, { allowSceneActivation: false });
    await until(() => operation.progress >= 0.9);
    drawFrame(host);
    events.push("allowed");
    operation.allowSceneActivation = true;
    const loaded = (await operation).getScene();
    drawFrame(host);
    await scenes.unloadAsync(loaded);
    drawFrame(host);
    expect(events).toEqual([`prepare ${format}`, "allowed", "start fan", "tick fan", "stop fan"]);
  });

  test("that runs while active starts and stops as the active scene changes", async () => {
    const events = [];
    const { scenes, load } = await setUp(
      { "a.babylon": FAN },
      { extensions: [recording(events, { runsWhile: "active" })] },
    );
    const home = scenes.createScene("home");
    scenes.setActiveScene(home);
    const loaded = await load("a.babylon");
    for (const each of [loaded, home, loaded]) scenes.setActiveScene(each);
    await scenes.unloadAsync(loaded);
    expect(events).toEqual(["prepare babylon", "start fan", "stop fan", "start fan", "stop fan"]);
  });

  test("goes on running when its subject is kept, and stops when that is disposed", async () => {
    const events = [];
    const { host, scenes, load } = await setUp({ "a.babylon": FAN }, { extensions: [recording(events)] });
    const loaded = await load("a.babylon", { setActive: true });
    const fan = host.getMeshByName("fan");
    scenes.dontDestroyOnLoad(fan);
    await scenes.unloadAsync(loaded);
    drawFrame(host);
    fan.dispose();
    drawFrame(host);
    expect(events).toEqual(["prepare babylon", "start fan", "tick fan", "stop fan"]);
  });

  test("is copied for each instance, and never runs in the prefab", async () => {
    const events = [];
    const { scenes } = await setUp({ "a.babylon": FAN }, { extensions: [recording(events)] });
    const home = scenes.createScene("home");
    const first = await scenes.addressables.instantiateAsync("a.babylon", home);
    await scenes.addressables.instantiateAsync("a.babylon", home);
    first.release();
    await scenes.unloadAsync(home);
    const [start, stop] = ["start copy of fan", "stop copy of fan"];
    expect(events).toEqual(["prepare babylon", start, start, stop, stop]);
  });

  test("stops once when its node is disposed, and what it owns ends then, or at once if given later", async () => {
    const events = [];
    let ownLater;
    const start = (own) => (ownLater = own)(() => events.push("ended"));
    const { host, scenes, load } = await setUp({ "a.babylon": FAN }, { extensions: [recording(events, { start })] });
    const loaded = await load("a.babylon");
    host.getMeshByName("fan").dispose();
    ownLater(() => events.push("late"));
    expect(events.splice(0)).toEqual(["prepare babylon", "ended", "stop fan", "late"]);
    await scenes.unloadAsync(loaded);
    expect(events).toEqual([]);
  });

  test("of an instance that a setup makes runs its script only after the setup", async () => {
    const events = [];
    const extensions = [recording(events, { script: { rise: () => events.push("rise") } })];
    const { scenes } = await setUp({ "a.babylon": FAN }, { extensions });
    scenes.define("room", async (room) => {
      await scenes.addressables.instantiateAsync("a.babylon", room);
      await sleep(1);
      events.push("set up");
    });
    await scenes.transitionAsync("room");
    expect(events).toEqual(["prepare babylon", "start copy of fan", "set up", "rise"]);
  });

  test("keeps the resources that it names for as long as its node is kept", async () => {
    let texture;
    const extension = inStep(async ({ nodes, addPart, loadTextureAsync }) => {
      texture = await loadTextureAsync({ name: "dot.png" });
      addPart({ subject: nodes.find(({ node }) => node.name === "fan").node, resources: () => [texture] });
    });
    const { host, scenes, load } = await setUp(
      { "a.babylon": FAN, "dot.png": png([1, 2, 3]) },
      { extensions: [extension] },
    );
    const loaded = await load("a.babylon");
    scenes.dontDestroyOnLoad(host.getMeshByName("fan"));
    await scenes.unloadAsync(loaded);
    expect([names(host.textures), texture.isReady()]).toEqual([["dot.png"], true]);
    host.getMeshByName("fan").dispose();
    expect(names(host.textures)).toEqual([]);
  });

  test("that cannot start gives a warning, and the scene and its instances load", async () => {
    expectLogged("could not start");
    const extensions = [recording([], { start: () => JSON.parse("{") })];
    const { host, scenes, load, warnings } = await setUp({ "a.babylon": FAN }, { extensions });
    await scenes.addressables.instantiateAsync("a.babylon", await load("a.babylon"));
    expect(names(host.meshes)).toEqual(["fan", "wall", "fan", "wall"]);
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining("JSON")));
  });
});

describe("an extension", () => {
  test("reads files beside the scene, and what it creates enters and leaves with the scene", async () => {
    expectLogged("absent.txt");
    const ended = [];
    const extension = {
      name: "props",
      async prepare({ readAsync, readOptionalAsync, url }) {
        if (!url.endsWith("a.babylon")) return undefined;
        const name = new TextDecoder().decode(await readAsync("name.txt"));
        ended.push(await readOptionalAsync("absent.txt"));
        return async ({ host, create, own, loadTextureAsync, loadSceneAsync }) => {
          create(() => CreateBox(name, {}, host));
          own(() => ended.push("ended"));
          await loadTextureAsync({ name: "dot.png" });
          ended.push(names((await loadSceneAsync("inner.babylon")).meshes), names(host.meshes));
        };
      },
    };
    const files = { "in/a.babylon": FAN, "in/name.txt": "box", "in/dot.png": png([1, 2, 3]) };
    const { host, scenes, load, warnings, settled } = await setUp(
      { ...files, "in/inner.babylon": { meshes: [mesh("inner")] }, "menu.babylon": level("menu") },
      { extensions: [extension] },
    );
    await load("menu.babylon", { setActive: true });
    const [before, menus] = [await settled(), names(host.meshes)];
    const loaded = await load("in/a.babylon");
    expect([names(loaded.container.meshes), names(loaded.container.textures)]).toEqual([
      ["fan", "wall", "box"],
      ["dot.png"],
    ]);
    await scenes.unloadAsync(loaded);
    expect([ended, await settled()]).toEqual([[null, ["inner"], menus, "ended"], before]);
    expect(warnings).toEqual([expect.stringMatching(/^DOWNLOAD_FAILED .*absent.txt/)]);
  });

  test.each([
    ["prepare", { name: "own", prepare: () => JSON.parse("{") }],
    ["its step", inStep(({ host, create }) => (create(() => CreateBox("box", {}, host)), JSON.parse("{")))],
    ["a promise of its step", inStep(async () => JSON.parse("{"))],
  ])("that throws in %s fails the load by its name, and leaves nothing", async (_, extension) => {
    const { load, count } = await setUp({ "a.babylon": FAN }, { extensions: [extension] });
    const before = count();
    await expect(load("a.babylon")).rejects.toMatchObject({
      message: expect.stringContaining('"own"'),
      cause: expect.objectContaining({ name: "SyntaxError" }),
    });
    expect(count()).toEqual(before);
  });

  test("that loads a file within every file fails, and leaves nothing", async () => {
    const extensions = [inStep(({ loadSceneAsync }) => loadSceneAsync("a.babylon"))];
    const { load, count } = await setUp({ "a.babylon": FAN }, { extensions });
    const before = count();
    await expect(load("a.babylon")).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(count()).toEqual(before);
  });

  test("whose step never ends does not hold a cancelled load, and what it owns late is ended", async () => {
    let build;
    const extensions = [inStep((context) => ((build = context), new Promise(() => {})))];
    const { scenes, count } = await setUp({ "a.babylon": FAN }, { extensions });
    const before = count();
    const operation = scenes.loadAsync("a.babylon");
    await until(() => build);
    operation.cancel();
    await expect(operation).rejects.toMatchObject({ name: "AbortError" });
    const ended = [];
    build.own(() => ended.push("late"));
    expect([build.signal.aborted, ended, count()]).toEqual([true, ["late"], before]);
  });

  test("of a shared Addressables and one of the manager both run, and the later of one name wins", async () => {
    const { server } = await setUp({ "a.babylon": FAN });
    const ran = [];
    const noting = (name, label) => ({ name, prepare: () => void ran.push(label) });
    const addressables = new Addressables(`${server.url}catalog.json`, {
      extensions: [noting("first", "shared first"), noting("second", "shared second")],
    });
    const scenes = new AdvancedSceneManager(createHost(), {
      catalog: addressables,
      extensions: [noting("second", "own second")],
    });
    await scenes.loadAsync("a.babylon");
    addressables.dispose();
    expect(ran).toEqual(["shared first", "own second"]);
  });

  test.each([[[() => {}]], [[{ name: "own" }]], [[null]], [{ name: "own", prepare() {} }]])(
    "list that is %p is refused at once",
    (extensions) => {
      expect(() => new AdvancedSceneManager(createHost(), { catalog: "catalog.json", extensions })).toThrow(
        expect.objectContaining({ code: "INVALID_ARGUMENT" }),
      );
    },
  );
});

test("an Editor project without the extension gives one warning, which names the import", async () => {
  expectLogged("editor()", "havok()");
  const { "level.babylon": file, ...others } = editorProject({});
  const { host, load, warnings } = await setUp({
    ...others,
    "level.babylon": { ...file, shadowGenerators: [], sounds: [] },
  });
  await load("level.babylon", { setActive: true });
  drawFrame(host);
  expect(warnings).toEqual([
    expect.stringMatching(
      /^MISSING_IMPORT .*scripts, effects, sprites, node particles, morph targets. Add editor\(\) from "babylon-addressables\/editor"/,
    ),
    expect.stringMatching(/^MISSING_CAPABILITY .*enablePhysics.*"babylon-addressables\/havok"/),
  ]);
});
