import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import { buildOptimized } from "../authoring/optimized-build.js";
import { terrain } from "../authoring/workspace.js";
import { afterTest } from "../support/clean-up.js";
import { expectLogged } from "../support/logs.js";
import { createHost, until } from "../support/node-host.js";
import { photo, showing } from "../support/optimizable-files.js";
import { create, failureOf, read, recordProgress } from "./support.js";

const FILES = {
  "a.babylon": showing({ diffuseTexture: "shared.png", bumpTexture: "own.png" }),
  "b.babylon": showing({ diffuseTexture: "shared.png" }),
  "shared.png": photo(256),
  "own.png": photo(256, { seed: 2 }),
};

/** A game on these files. `requested()` gives what it has asked for since the last call, as "key form". */
async function play(files, options = {}, buildOptions = {}) {
  const built = await buildOptimized(files, buildOptions);
  const server = await built.serve();
  const addressables = create(`${server.url}catalog.json`, options);
  const scenes = new AdvancedSceneManager(createHost(), { catalog: addressables });
  afterTest(() => scenes.dispose());
  const warnings = [];
  scenes.onWarningObservable.add((warning) => warnings.push(warning));
  const labelOf = (name) => {
    const labels = Object.entries(built.records()).flatMap(([key, record]) =>
      Object.entries({ own: record, ...record.forms }).flatMap(([form, { url }]) =>
        url === name ? `${key} ${form}` : [],
      ),
    );
    return labels.at(-1) ?? [];
  };
  const requested = () =>
    server.requests
      .splice(0)
      .flatMap(({ name }) => labelOf(name))
      .sort();
  const urlOf = (key, form) => built.recordOf(key, form).url;
  return { ...built, server, addressables, scenes, warnings, requested, urlOf };
}

describe("a packed scene", () => {
  const PACKED = { "a.babylon": terrain("a") };
  const lossless = { optimize: false };

  test("travels compressed, and counts as that in sizes and progress", async () => {
    const { addressables, scenes, requested, recordOf, bytesOf } = await play(PACKED, {}, lossless);
    const { size } = recordOf("a.babylon", "compressed");
    expect(await addressables.getDownloadSizeAsync("a.babylon")).toBe(size);
    const progress = recordProgress();
    const { result } = await addressables.loadAssetAsync("a.babylon", scenes.host, progress);
    expect([result.meshes[0].getTotalVertices(), requested(), progress.steps.at(-1).totalBytes]).toEqual([
      144,
      ["a.babylon compressed"],
      size,
    ]);
    expect(Buffer.from(await read(addressables, "a.babylon", { as: "bytes" }))).toEqual(bytesOf("a.babylon"));
  });

  test("is read as it is where there is no DecompressionStream", async () => {
    const { scenes, requested } = await play(PACKED, {}, lossless);
    const { DecompressionStream } = globalThis;
    afterTest(() => Object.assign(globalThis, { DecompressionStream }));
    globalThis.DecompressionStream = undefined;
    await scenes.loadAsync("a.babylon");
    expect(requested()).toEqual(["a.babylon own"]);
  });

  test.each([
    [-1, "INVALID_SCENE"],
    [1, "INVALID_SCENE"],
    [2 ** 31, "LIMIT_EXCEEDED"],
  ])("whose stated size is off by %d is refused", async (error, code) => {
    const { scenes, server, workspace } = await play(PACKED, {}, lossless);
    const catalog = workspace.json("out/catalog.json");
    catalog.files["a.babylon"].forms.compressed.inflatedSize += error;
    server.add({ "catalog.json": catalog });
    expect((await failureOf(scenes.loadAsync("a.babylon"))).code).toBe(code);
  });

  test("that an earlier version downloaded as it is still plays offline", async () => {
    const { addressables, scenes, server, urlOf } = await play(PACKED, {}, lossless);
    const { DecompressionStream } = globalThis;
    globalThis.DecompressionStream = undefined;
    await addressables
      .downloadDependenciesAsync("a.babylon")
      .finally(() => Object.assign(globalThis, { DecompressionStream }));
    server.misbehave(urlOf("a.babylon", "compressed"), { drop: true });
    expect((await scenes.loadAsync("a.babylon")).getScene().container.meshes).toHaveLength(1);
  });
});

describe("quality", () => {
  test.each(["high", "medium"])("%s decides what is counted, downloaded and loaded", async (quality) => {
    const { addressables, scenes, requested, recordOf } = await play(FILES, { quality });
    const sizes = [recordOf("a.babylon"), recordOf("own.png", quality), recordOf("shared.png", quality)];
    expect(await addressables.getDownloadSizeAsync("a.babylon")).toBe(sizes.reduce((sum, { size }) => sum + size, 0));
    await addressables.downloadDependenciesAsync("a.babylon");
    expect(requested()).toEqual(["a.babylon own", `own.png ${quality}`, `shared.png ${quality}`]);
    await addressables.cleanCacheAsync();
    await scenes.loadAsync("a.babylon");
    expect([requested(), await addressables.getDownloadSizeAsync("a.babylon")]).toEqual([[], 0]);
    await addressables.clearCacheAsync("a.babylon");
    expect(addressables.inspect().memoryCacheBytes).toBe(0);
  });

  test("holds for a texture asset, and never for the same file as bytes", async () => {
    const { addressables, scenes, requested } = await play(FILES, { quality: "medium" }, { entries: ["own.png"] });
    await addressables.loadAssetAsync("own.png", scenes.host);
    expect(requested()).toEqual(["own.png medium"]);
    expect(Buffer.from(await read(addressables, "own.png", { as: "bytes" }))).toEqual(FILES["own.png"]);
  });

  test("follows an update, which downloads only the texture that has changed", async () => {
    const { addressables, scenes, requested, workspace, build, recordOf } = await play(FILES, { quality: "medium" });
    await scenes.transitionAsync("a.babylon");
    requested();
    workspace.write({ "content/own.png": photo(256, { seed: 3 }) });
    await build();
    await addressables.updateCatalogsAsync();
    expect(await addressables.getDownloadSizeAsync("a.babylon")).toBe(recordOf("own.png", "medium").size);
    await scenes.transitionAsync("a.babylon");
    expect(requested()).toEqual(["own.png medium"]);
  });

  test("changes nothing for content that was not optimized", async () => {
    const { scenes, requested } = await play(FILES, { quality: "low", streamTextures: true }, { optimize: false });
    await (await scenes.loadAsync("b.babylon")).getScene().whenCompleteAsync();
    expect(requested()).toEqual(["b.babylon own", "shared.png own"]);
  });

  test.each([{ quality: "ultra" }, { quality: "toString" }, { streamTextures: "yes" }])("%j is refused", (options) => {
    expect(() => create("catalog.json", options)).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT" }));
  });
});

describe("streamTextures", () => {
  const streaming = { streamTextures: true };

  test("ends a load with previews, and needs none once the full textures are at hand", async () => {
    const { scenes, server, requested, urlOf } = await play(FILES, streaming);
    const release = server.hold(urlOf("own.png", "high"));
    const scene = (await scenes.loadAsync("a.babylon")).getScene();
    let isComplete = false;
    const completing = scene.whenCompleteAsync().then(() => (isComplete = true));
    await until(() => server.requestsFor(urlOf("shared.png", "high"))[0]?.finished);
    expect(isComplete).toBe(false);
    release();
    await completing;
    const textures = ["own.png high", "own.png preview", "shared.png high", "shared.png preview"];
    expect(requested()).toEqual(["a.babylon own", ...textures]);
    await scenes.addressables.clearCacheAsync();
    await scenes.transitionAsync("b.babylon");
    expect(requested()).toEqual(["b.babylon own"]);
  });

  test("downloads the full textures for offline play, and no previews", async () => {
    const { addressables, scenes, requested } = await play(FILES, streaming);
    await addressables.downloadDependenciesAsync("b.babylon");
    await (await scenes.loadAsync("b.babylon")).getScene().whenCompleteAsync();
    expect(requested()).toEqual(["b.babylon own", "shared.png high"]);
  });

  test("gives no preview to a texture that must keep its size, though an identical file has one", async () => {
    const scene = showing({ bumpTexture: "own.png", diffuseTexture: { name: "same.png", samplingMode: 1 } });
    const { scenes } = await play(
      { "a.babylon": scene, "own.png": FILES["own.png"], "same.png": FILES["own.png"] },
      streaming,
    );
    const { bumpTexture, diffuseTexture } = (await scenes.loadAsync("a.babylon")).getScene().container.materials[0];
    expect([bumpTexture, diffuseTexture].map(({ url }) => url.includes("preview"))).toEqual([true, false]);
  });

  test("warns once of a full texture that fails, and still completes", async () => {
    expectLogged("keeps its preview");
    const { scenes, server, urlOf, warnings } = await play(FILES, streaming);
    server.misbehave(urlOf("own.png", "high"), { status: 503 });
    const scene = (await scenes.loadAsync("a.babylon")).getScene();
    await scene.whenCompleteAsync();
    const message = expect.stringMatching(/own\.png keeps its preview\. Could not download/);
    expect(warnings).toMatchObject([{ code: "DOWNLOAD_FAILED", status: 503, key: "a.babylon", message }]);
    expect(scene.isLoaded).toBe(true);
  });

  test.each([
    ["an unload", ({ scenes }) => scenes.unloadAsync("b.babylon")],
    ["the end of the Addressables", ({ addressables }) => addressables.dispose()],
  ])("stops at %s", async (_, end) => {
    const game = await play(FILES, streaming);
    const full = game.urlOf("shared.png", "high");
    game.server.misbehave(full, { stallAfter: 10 });
    const scene = (await game.scenes.loadAsync("b.babylon")).getScene();
    await until(() => game.server.requestsFor(full).length > 0);
    await Promise.all([scene.whenCompleteAsync(), end(game)]);
    await until(() => game.server.requestsFor(full)[0].aborted);
    expect(game.warnings).toEqual([]);
  });

  test("waits for the prefabs that a defined scene lists", async () => {
    const { scenes, server, urlOf } = await play(FILES, streaming);
    server.misbehave(urlOf("shared.png", "high"), { latencyMs: 100 });
    const scene = (await scenes.loadAsync(scenes.define("level", () => {}, { assets: ["b.babylon"] }))).getScene();
    await scene.whenCompleteAsync();
    expect(server.requestsFor(urlOf("shared.png", "high"))).toMatchObject([{ finished: true }]);
  });
});
