import { DracoDecoder } from "@babylonjs/core/Meshes/Compression/dracoDecoder.js";
import { describe, expect, test } from "@jest/globals";
import { AdvancedSceneManager } from "babylon-addressables";
import { createHash } from "node:crypto";
import { override } from "../../lib/common/override.js";
import { create, failureOf, recordProgress } from "../addressables/support.js";
import { Workspace, catalogOf } from "../authoring/workspace.js";
import { afterTest } from "../support/clean-up.js";
import { babylonAsset, basis, dracoGlbAsync, ktx2, ktx2Glb, meshoptGlb } from "../support/compressed-files.js";
import { createHost, serve } from "../support/node-host.js";
import { level } from "../support/scene-files.js";
import { setUp } from "./support.js";

const RED = [255, 0, 0];
const DRACO_SCRIPT = "@babylonjs/core/assets/Draco/draco_wasm_wrapper_gltf.js";
const DRACO_WASM = "@babylonjs/core/assets/Draco/draco_decoder_gltf.wasm";

function expectQuad(loaded) {
  const positions = loaded.container.meshes.at(-1).getVerticesData("position");
  expect([...positions].map((value) => Math.abs(Math.round(value)))).toEqual([1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0]);
}

async function build(sources) {
  const names = Object.keys(sources);
  const workspace = new Workspace({
    ...Object.fromEntries(names.map((name) => [`content/${name}`, sources[name]])),
    "content/catalog.json": catalogOf(Object.fromEntries(names.map((name) => [name, name]))),
  });
  expect(await workspace.run("build ./content --out ./out")).toMatchObject({ code: 0, stderr: "" });
  const catalog = workspace.json("out/catalog.json");
  const server = (await serve()).mount("", workspace.path("out"));
  const addressables = create(`${server.url}catalog.json`);
  const scenes = new AdvancedSceneManager(createHost(), { catalog: addressables });
  const load = async (name) => (await scenes.loadAsync(name)).getScene();
  return { workspace, catalog, files: catalog.files, server, addressables, load };
}

const buildDraco = async () => build({ "d.glb": await dracoGlbAsync(RED) });

test("Node runs the installed decoders for a hand-written catalog, also after a damaged file", async () => {
  const { load } = await setUp({
    "damaged.glb": await dracoGlbAsync(RED, (bytes) => bytes.subarray(0, 20)),
    "d.glb": await dracoGlbAsync(RED),
    "m.glb": meshoptGlb(RED),
  });
  expect((await failureOf(load("damaged.glb"))).code).toBe("INVALID_SCENE");
  expectQuad(await load("d.glb"));
  expectQuad(await load("m.glb"));
});

test("a build stores the decoders that each file needs, where released games do not download them", async () => {
  const { workspace, files } = await build({
    "m.glb": meshoptGlb(RED),
    "k.glb": ktx2Glb({ image: ktx2(RED) }),
    "a.babylon": level("a", { texture: "t.basis" }),
    "t.basis": basis(RED),
    "plain.babylon": level("plain"),
  });
  expect(Object.fromEntries(Object.entries(files).map(([key, file]) => [key, file.decoders]))).toStrictEqual({
    "@babylonjs/core/assets/Basis/basis_transcoder.js": undefined,
    "@babylonjs/core/assets/Basis/basis_transcoder.wasm": undefined,
    "@babylonjs/core/assets/meshopt/meshopt_decoder.js": undefined,
    "a.babylon": ["basis"],
    "k.glb": ["ktx2"],
    "m.glb": ["meshopt"],
    "plain.babylon": undefined,
    "t.basis": ["basis"],
  });
  expect(Object.values(files).flatMap((file) => file.dependencies ?? [])).toEqual(["t.basis"]);
  expect(Object.keys(workspace.snapshot("out")).filter((name) => name.endsWith(".js"))).toEqual([]);
  expect((await workspace.run("check ./out")).code).toBe(0);
  expect((await workspace.run("analyze ./content")).stdout).toContain("basis_transcoder.wasm");
});

describe("a stored decoder", () => {
  test("counts in the size and the progress, and comes with a download", async () => {
    const { files, server, addressables, load } = await buildDraco();
    const total = files["d.glb"].size + files[DRACO_SCRIPT].size + files[DRACO_WASM].size;
    expect(await addressables.getDownloadSizeAsync("d.glb")).toBe(total);
    await addressables.downloadDependenciesAsync("d.glb");
    await server.close();

    const progress = recordProgress();
    (await addressables.loadAssetAsync("d.glb", createHost(), progress)).release();
    progress.expectSound();
    expect(new Set(progress.steps.map(({ totalBytes }) => totalBytes))).toEqual(new Set([total]));
    expectQuad(await load("d.glb"));
  });

  test("fails the load if it is missing, and not the next one", async () => {
    const { files, server, load } = await buildDraco();
    server.misbehave(files[DRACO_WASM].url, { status: 404, times: 1 });
    const failure = { code: "DOWNLOAD_FAILED", key: "d.glb", message: expect.stringContaining(DRACO_WASM) };
    expect(await failureOf(load("d.glb"))).toMatchObject(failure);
    expectQuad(await load("d.glb"));
  });

  test("is not even fetched if it is another than the library knows", async () => {
    const { catalog, files, server, load } = await buildDraco();
    const script = "throw new Error('This must not run.')";
    const hash = createHash("sha256").update(script).digest("hex");
    files[DRACO_SCRIPT] = { url: "other.bin", hash, size: script.length };
    files["d.glb"].decoders.push("of a later release");
    server.add({ "catalog.json": catalog, "other.bin": script });
    expectQuad(await load("d.glb"));
    expect(server.requests.map(({ name }) => name)).toEqual(["catalog.json", files["d.glb"].url]);
  });

  test("gives way to the application's, which may fail once", async () => {
    const { files, server, addressables, load } = await buildDraco();
    const exports = {};
    const script = babylonAsset("Draco/draco_wasm_wrapper_gltf.js").toString();
    new Function("exports", "module", "process", script)(exports);
    let starts = 0;
    const DefaultConfiguration = {
      ...DracoDecoder.DefaultConfiguration,
      wasmBinary: babylonAsset("Draco/draco_decoder_gltf.wasm"),
      jsModule: (options) =>
        starts++ > 0 ? exports.DracoDecoderModule(options) : Promise.reject(new Error("not yet")),
    };
    afterTest(override(DracoDecoder, { DefaultConfiguration }));
    afterTest(() => DracoDecoder.ResetDefault());

    expect(await addressables.getDownloadSizeAsync("d.glb")).toBe(files["d.glb"].size);
    expect((await failureOf(load("d.glb"))).message).toMatch(/The Draco decoder .*did not start \(not yet\)/);
    expectQuad(await load("d.glb"));
    expect([starts, server.requestsFor(files[DRACO_WASM].url)]).toEqual([2, []]);
  });
});
