import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import { create, failureOf } from "../addressables/support.js";
import { Workspace, catalogOf } from "../authoring/workspace.js";
import { expectLogged } from "../support/logs.js";
import { createHost, serve } from "../support/node-host.js";
import { level, node } from "../support/scene-files.js";

async function deadOrigin() {
  const server = await serve();
  await server.close();
  return server.url;
}

async function open(scene, { entries = {}, strict = false, ...options } = {}) {
  const server = await serve({ "a.babylon": scene, "catalog.json": catalogOf({ a: "a.babylon", ...entries }) });
  const addressables = create(`${server.url}catalog.json`, options);
  const scenes = new AdvancedSceneManager(createHost(), { catalog: addressables, strict });
  const warnings = [];
  for (const each of [scenes, addressables]) each.onWarningObservable.add((warning) => warnings.push(warning));
  return { addressables, scenes, warnings };
}

describe("a texture on an origin that the catalog does not name", () => {
  test("is a warning if that is dead, in a load and in a download", async () => {
    const texture = `${await deadOrigin()}roof.png`;
    const { addressables, scenes, warnings } = await open(level("a", { texture }));
    expect((await scenes.loadAsync("a")).getScene().container.meshes).toHaveLength(1);
    await addressables.downloadDependenciesAsync("a");
    expectLogged(`Could not download ${texture}`);
    expect(warnings).toMatchObject(Array(2).fill({ code: "DOWNLOAD_FAILED", url: texture, key: "a" }));
    expect(await addressables.getDownloadSizeAsync("a")).toBe(0);
  });

  test.each([
    ["is refused", { status: 403 }, 1, {}],
    ["is promised for later", { status: 503, headers: { "retry-after": "100" } }, 2, {}],
    ["stalls", { stallAfter: 0 }, 1, { stallTimeoutMs: 500 }],
  ])("is soon given up if it %s", async (_, behaviour, requests, options) => {
    const other = await serve({ "roof.png": "pixels" }, behaviour);
    const { scenes, warnings } = await open(level("a", { texture: `${other.url}roof.png` }), {
      retries: 9,
      ...options,
    });
    await scenes.loadAsync("a");
    expectLogged(`loads without "${other.url}roof.png"`);
    expect([warnings.length, other.requests.length]).toEqual([1, requests]);
  });

  test("fails a strict load", async () => {
    const { scenes } = await open(level("a", { texture: `${await deadOrigin()}roof.png` }), { strict: true });
    expect((await failureOf(scenes.loadAsync("a"))).code).toBe("DOWNLOAD_FAILED");
  });

  test("is a note of check", async () => {
    const texture = `${await deadOrigin()}roof.png`;
    const workspace = new Workspace({
      "catalog.json": catalogOf({ a: "a.babylon" }),
      "a.babylon": level("a", { texture }),
    });
    const { code, stdout, stderr } = await workspace.run("check ./catalog.json");
    expect([code, stdout + stderr]).toEqual([0, expect.stringContaining(`note: "a.babylon" names "${texture}"`)]);
  });
});

test.each([
  ["a texture on an entry's origin", (url) => [level("a", { texture: `${url}t.png` }), { far: `${url}far.json` }]],
  ["geometry on any origin", (url) => [{ meshes: [node("m", { delayLoadingFile: `${url}m.babylonmeshdata` })] }, {}]],
])("%s is an error after every retry", async (_, contentOn) => {
  const other = await serve({}, { status: 503 });
  const [scene, entries] = contentOn(other.url);
  const { addressables, scenes } = await open(scene, { entries });
  expect((await failureOf(scenes.loadAsync("a"))).status).toBe(503);
  expect(other.requests).toHaveLength(4);
  expect((await failureOf(addressables.downloadDependenciesAsync("a"))).status).toBe(503);
});
