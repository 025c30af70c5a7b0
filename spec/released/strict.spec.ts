// Files that a strict game of 0.1.0 could load, and that have a warning now.
import { AddParser } from "@babylonjs/core/Loading/Plugins/babylonFileParser.function.js";
import { describe, expect, test } from "@jest/globals";
import { Addressables, AdvancedSceneManager } from "babylon-addressables";
import { setUp } from "../formats/support.js";
import { loadHavok } from "../support/havok.js";
import { particles } from "../support/kitchen-sink.js";
import { expectLogged } from "../support/logs.js";
import { createHost, serve } from "../support/node-host.js";
import { level, mesh } from "../support/scene-files.js";

AddParser("quests", ({ quests }) => {
  if (quests) throw new Error("The quest giver is in another scene.");
});

const withBody = { meshes: [mesh("crate", { metadata: { physicsAggregate: { shape: { type: 3 } } } })] };
const ofHavok = { physicsEnabled: true, physicsEngine: "HavokPlugin" };
const sparks = particles("sparks", { emitterId: "a-mesh", textureName: "" });

async function expectLoadWithWarning(more, warning, load, { hasPhysics = false } = {}) {
  expectLogged(warning);
  const game = await setUp({ "a.babylon": level("a", more) }, { strict: true });
  if (hasPhysics) (await loadHavok()).enableIn(game.host);
  await load(game);
  expect(game.warnings).toEqual([expect.stringContaining(warning)]);
}

const asScene = ({ load }) => load("a.babylon");
const asPrefab = ({ scenes }) => scenes.addressables.instantiateAsync("a.babylon", scenes.createScene("home"));

describe.each([
  ["scene", asScene],
  ["prefab", asPrefab],
])("a strict %s loads, with a warning, when the game itself sees to", (_, load) => {
  test.each([
    ["bodies", { ...withBody, ...ofHavok }, "without its bodies", true],
    ["bodies, and enables physics later", withBody, "asks for physics", false],
    ["gravity", { ...ofHavok, physicsGravity: [0, -2, 0] }, "without its gravity", true],
    ["the Editor's scripts", { metadata: { scripts: [{ key: "a.ts", enabled: true }] } }, "Editor's scripts", false],
    ["a particle system's texture", { particleSystems: [sparks] }, "has no texture", false],
    ["what its parser cannot read", { quests: [] }, "quest giver", false],
  ])("%s", (_, more, warning, hasPhysics) => expectLoadWithWarning(more, warning, load, { hasPhysics }));
});

test.each([
  [{ physicsEnabled: true }, "asks for physics"],
  [{ clearColor: "red" }, "is ignored"],
])("a strict prefab loads with %j, since its settings never apply", (more, warning) =>
  expectLoadWithWarning(more, warning, asPrefab),
);

test("such a prefab can be older than the strict manager", async () => {
  expectLogged("asks for physics");
  const entries = [{ address: "crate", path: "a.babylon" }];
  const server = await serve({ "a.babylon": level("a", withBody), "catalog.json": { version: 1, entries } });
  const [host, catalog] = [createHost(), new Addressables(`${server.url}catalog.json`)];
  await catalog.loadAssetAsync("crate", host);
  const scenes = new AdvancedSceneManager(host, { catalog, strict: true });
  await catalog.instantiateAsync("crate", scenes.createScene("home"));
  expect(host.getMeshByName("crate")).not.toBeNull();
});
