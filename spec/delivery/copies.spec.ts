import { describe, expect, test } from "@jest/globals";
import { checkCatalogAsync } from "babylon-addressables/build";
import { create, failureOf, recordProgress } from "../addressables/support.js";
import { texturedLevel, under } from "../authoring/editor-export.js";
import { Workspace, catalogOf } from "../authoring/workspace.js";
import { gltfQuad } from "../support/gltf-files.js";
import { createHost, serve } from "../support/node-host.js";
import { level, png } from "../support/scene-files.js";

/** Builds and serves a folder. `requested()` gives the source paths of the files asked for so far. */
async function deploy(sources, entries) {
  const workspace = new Workspace(under("content", { ...sources, "catalog.json": catalogOf(entries) }));
  expect((await workspace.run("build ./content --out ./out")).code).toBe(0);
  const server = (await serve()).mount("", workspace.path("out")).mount("content/", workspace.path("content"));
  const { files } = workspace.json("out/catalog.json");
  return {
    workspace,
    server,
    files,
    open: (...extensions) => create(`${server.url}catalog.json`, { extensions }),
    requested: () =>
      server.requests.flatMap(({ name }) => Object.keys(files).filter((key) => files[key].url === name)).sort(),
    sizeOf: (keys) => keys.reduce((sum, key) => sum + files[key].size, 0),
  };
}

describe("copies of a texture", () => {
  const PATHS = { medium: "wall_256_256.png", low: "wall_128_128.png", "low dxt": "wall_128_128-dxt.ktx" };

  /** Reads a copy in place of wall.png where the texture is stated as the Editor states it. */
  const preferring = (...names) => ({
    name: "quality",
    preferredCopies: () => names,
    prepare({ document, preferFiles }) {
      if (document.materials[0].diffuseTexture.metadata)
        preferFiles(
          "wall.png",
          names.map((name) => PATHS[name]),
        );
    },
  });

  const deployTown = () =>
    deploy(
      {
        "town.babylon": texturedLevel("town", "wall.png"),
        "plain.babylon": level("plain", { texture: "wall.png" }),
        "wall.png": png([1, 0, 0], 256),
        [PATHS.medium]: png([2, 0, 0], 64),
        [PATHS.low]: png([3, 0, 0], 4),
      },
      { town: "town.babylon", plain: "plain.babylon", wall: "wall.png" },
    );

  test.each([
    [["low dxt", "low", "medium"], PATHS.low],
    [["medium"], PATHS.medium],
    [["low dxt"], "wall.png"],
    [[], "wall.png"],
  ])("a game that prefers %j downloads and counts only %s", async (names, texture) => {
    const { open, requested, sizeOf } = await deployTown();
    const wanted = ["town.babylon", texture];
    const addressables = open(preferring(...names));
    expect(await addressables.getDownloadSizeAsync("town")).toBe(sizeOf(wanted));

    const { steps, onProgress, expectSound } = recordProgress();
    await addressables.loadAssetAsync("town", createHost(), { onProgress });
    expect(requested()).toEqual(wanted);
    expect(new Set(steps.map(({ totalBytes }) => totalBytes))).toEqual(new Set([sizeOf(wanted)]));
    expectSound();
  });

  test("a downloaded copy outlasts a cleaning, and the load then requests nothing", async () => {
    const { open, requested } = await deployTown();
    const addressables = open(preferring("low"));
    await addressables.downloadDependenciesAsync("town");
    await addressables.cleanCacheAsync();
    expect(await addressables.getDownloadSizeAsync("town")).toBe(0);
    await addressables.loadAssetAsync("town", createHost());
    expect(requested()).toEqual(["town.babylon", PATHS.low]);
  });

  test("clearing a scene's files removes the copy of an earlier quality too", async () => {
    const { open, sizeOf } = await deployTown();
    let quality = "low";
    const addressables = open({ ...preferring(), preferredCopies: () => [quality] });
    await addressables.downloadDependenciesAsync("town");
    quality = "medium";
    await addressables.clearCacheAsync("town");
    quality = "low";
    expect(await addressables.getDownloadSizeAsync("town")).toBe(sizeOf(["town.babylon", PATHS.low]));
  });

  test("the original stays for its own entry, and for a scene that reads no copy", async () => {
    const { open, requested, sizeOf } = await deployTown();
    const addressables = open(preferring("low"));
    expect(await addressables.getDownloadSizeAsync("wall")).toBe(sizeOf(["wall.png"]));
    await addressables.downloadDependenciesAsync("plain");
    await addressables.loadAssetAsync("plain", createHost());
    expect(requested()).toEqual(["plain.babylon", "wall.png"]);
  });

  test("a load tells the extension its host, and a download has none", async () => {
    const hosts = new Set();
    const addressables = (await deployTown()).open({
      ...preferring(),
      preferredCopies: (host) => (hosts.add(host), []),
    });
    const host = createHost();
    await addressables.loadAssetAsync("town", host);
    expect([hosts.size, hosts.has(host)]).toEqual([1, true]);
    await addressables.getDownloadSizeAsync("town");
    expect(hosts.has(undefined)).toBe(true);
  });

  test("a catalog that lacks the record of a copy is refused", async () => {
    const files = { "a.png": { url: "a.png", hash: "0".repeat(64), size: 1, copies: { low: "b.png" } } };
    const error = await failureOf(create({ version: 1, files }, { baseUrl: (await serve()).url }).initializeAsync());
    expect(error.message).toContain('copies.low is not in "files"');
  });
});

describe("the fallback files of a glTF", () => {
  const READ = ["quad.bin", "quad.gltf", "quad.webp"];

  function deployQuad() {
    const { json, binary } = gltfQuad({ bufferUri: "quad.bin", imageUri: "quad.png" });
    json.extensionsUsed.push("EXT_texture_webp");
    json.textures[0].extensions = { EXT_texture_webp: { source: json.images.push({ uri: "quad.webp" }) - 1 } };
    const sources = { "quad.gltf": json, "quad.bin": binary, "quad.png": png([0, 9, 0]), "quad.webp": "RIFF....WEBP" };
    return deploy(sources, { quad: "quad.gltf" });
  }

  test("are listed for version 0.1.0, but neither downloaded nor counted", async () => {
    const { files, open, requested, sizeOf } = await deployQuad();
    expect(files["quad.gltf"]).toMatchObject({
      dependencies: ["quad.bin", "quad.png", "quad.webp"],
      fallbacks: ["quad.png"],
    });
    const addressables = open();
    expect(await addressables.getDownloadSizeAsync("quad")).toBe(sizeOf(READ));
    await addressables.loadAssetAsync("quad", createHost());
    await addressables.downloadDependenciesAsync("quad");
    expect(requested()).toEqual(READ);
  });

  test("are not downloaded for a hand-written catalog", async () => {
    const { server } = await deployQuad();
    await create(`${server.url}content/catalog.json`).downloadDependenciesAsync("quad");
    expect(server.requests.map(({ name }) => name).sort()).toEqual(
      ["catalog.json", ...READ].map((name) => `content/${name}`),
    );
  });

  test("are a warning when missing, unless the file is read too", async () => {
    const { workspace } = await deployQuad();
    workspace.remove("content/quad.png");
    const message = 'The fallback texture "quad.png" of "quad.gltf" does not exist.';
    expect(await checkCatalogAsync(workspace.path("content"))).toMatchObject([{ severity: "warning", message }]);

    const json = workspace.json("content/quad.gltf");
    json.textures.unshift({ source: json.images.push({ uri: "quad.png" }) - 1 });
    workspace.write({ "content/quad.gltf": json });
    expect(await checkCatalogAsync(workspace.path("content"))).toMatchObject([{ severity: "error" }]);
  });
});
