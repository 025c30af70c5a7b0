// Whatever goes wrong with content reaches the manager's observables, and obeys `strict`.
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { describe, expect, test } from "@jest/globals";
import { expectLogged } from "../support/logs.js";
import { autoAnimate } from "../support/kitchen-sink.js";
import { until } from "../support/node-host.js";
import { level, mesh } from "../support/scene-files.js";
import { createGame, failureOf } from "./game.js";

const keys = [0, 10].map((frame) => ({ frame, values: [frame] }));
const slide = {
  name: "slide",
  property: "position.x",
  dataType: Animation.ANIMATIONTYPE_FLOAT,
  framePerSecond: 30,
  keys,
};
const files = {
  "hud.babylon": level("hud", { texture: "absent.png" }),
  "forest.babylon": level("forest", { meshes: [mesh("bat", { metadata: { scripts: ["Flap"] } })] }),
  "cave.babylon": level("cave", { meshes: [mesh("door", { animations: [slide], ...autoAnimate }), mesh("wall")] }),
};

async function createWatchedGame(options = {}) {
  const game = await createGame({ files, ...options });
  const warnings = [];
  game.scenes.onWarningObservable.add((warning) => warnings.push(warning));
  return { ...game, warnings, title: await game.start() };
}

describe("a prefab with a missing texture", () => {
  test("warns the manager's observers and those of its Addressables, as a scene would", async () => {
    expectLogged('loads without "absent.png"');
    const { scenes, title, warnings } = await createWatchedGame();
    const heard = [];
    scenes.addressables.onWarningObservable.add((warning) => heard.push(warning));
    await scenes.addressables.instantiateAsync("hud", title);
    expect([warnings, heard]).toMatchObject([[{ code: "DOWNLOAD_FAILED", key: "hud", status: 404 }], warnings]);
  });

  test("fails under strict, as an instance and as a handle, and leaves nothing", async () => {
    const { scenes, host, title, expectNothingLeft } = await createWatchedGame({ strict: true });
    const { addressables } = scenes;
    expect(await failureOf(addressables.instantiateAsync("hud", title))).toMatchObject({ status: 404, key: "hud" });
    expect(await failureOf(addressables.loadAssetAsync("hud", host))).toMatchObject({ status: 404, key: "hud" });
    await expectNothingLeft();
  });
});

test("under strict, a prefab that names an unregistered script fails", async () => {
  const { scenes, title, meshNames } = await createWatchedGame({ strict: true });
  const error = await failureOf(scenes.addressables.instantiateAsync("levels/forest", title));
  expect([error.code, meshNames()]).toEqual(["MISSING_IMPORT", ["title-mesh"]]);
});

describe("a part that throws as its scene enters", () => {
  async function holdBrokenCave(game) {
    const held = game.scenes.loadAsync("levels/cave", { allowSceneActivation: false });
    await until(() => held.status === "held");
    // Babylon reads this when an animation begins.
    game.host.animationPropertiesOverride = {
      get enableBlending() {
        throw new Error("The door is stuck.");
      },
    };
    game.take();
    held.allowSceneActivation = true;
    return { held };
  }

  test("is a warning, and the rest of the scene opens", async () => {
    expectLogged('"cave" has a part that could not start: The door is stuck.');
    const game = await createWatchedGame();
    await (
      await holdBrokenCave(game)
    ).held;
    expect([game.take(), game.warnings]).toMatchObject([["Loaded cave", "Opened cave"], [{ key: "levels/cave" }]]);
  });

  test("fails the load under strict", async () => {
    const game = await createWatchedGame({ strict: true });
    const error = await failureOf((await holdBrokenCave(game)).held);
    expect([error.code, error.cause.message]).toEqual(["INVALID_SCENE", "The door is stuck."]);
    expect([game.take(), game.meshNames()]).toEqual([
      ["Loaded cave", "Unloading cave", "Unloaded cave"],
      ["title-mesh"],
    ]);
  });
});

test.each([false, true])("a throw as a scene leaves is reported and stops nothing, with strict %s", async (strict) => {
  expectLogged("had a part that threw as it left: A listener's fault", "The host listener's fault");
  const game = await createWatchedGame({ strict });
  const cave = (await game.scenes.loadAsync("levels/cave")).getScene();
  const [door, wall] = cave.container.meshes;
  const fail = (message) => () => {
    throw new Error(message);
  };
  door.onDisposeObservable.addOnce(fail("A listener's fault"));
  game.host.onLightRemovedObservable.addOnce(fail("The host listener's fault"));
  await game.scenes.unloadAsync(cave);
  const causes = (list) => list.map((error) => (error.cause ?? error).message);
  expect([causes(game.errors), causes(game.warnings)]).toEqual(
    strict
      ? [["The host listener's fault", "A listener's fault"], []]
      : [["The host listener's fault"], ["A listener's fault"]],
  );
  expect([wall.isDisposed(), game.meshNames()]).toEqual([true, ["title-mesh"]]);
});
