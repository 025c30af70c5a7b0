// npm run bench:spawn
// What a prefab instance costs beside Babylon's own copy of the same container, under NullEngine.
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { Addressables } from "babylon-addressables";
import { ContentServer } from "../spec/support/content-server.js";
import { gltf, paint, quarters } from "../spec/support/gltf-builder.js";
import { median } from "./report.js";

const COPIES = 200;
const RUNS = 9;
const JOINTS = 50;

Logger.LogLevels = Logger.WarningLogLevel | Logger.ErrorLogLevel;

/** A chain of joints that four clips turn, and a skin of 3,000 vertices. */
function addCharacter(file) {
  const joints = Array.from({ length: JOINTS }, (_, at) =>
    file.add("nodes", { name: `joint ${at}`, translation: [0, 0.1, 0] }),
  );
  joints.slice(1).forEach((joint, at) => (file.json.nodes[joints[at >> 1]].children ??= []).push(joint));
  file.json.scenes[0].nodes.push(joints[0]);
  const each = (values) => Array.from({ length: 3000 }, (_, at) => values(at)).flat();
  const attributes = {
    POSITION: file.accessor(
      each((at) => [at % 2, at / 3000, at % 3]),
      3,
      { min: [0, 0, 0], max: [1, 1, 2] },
    ),
    JOINTS_0: file.accessor(new Uint16Array(each((at) => [at % JOINTS, 0, 0, 0])), 4),
    WEIGHTS_0: file.accessor(
      each(() => [1, 0, 0, 0]),
      4,
    ),
  };
  file.node({
    name: "skin",
    mesh: file.add("meshes", { primitives: [{ attributes }] }),
    skin: file.add("skins", { joints }),
  });
  const sampler = { input: file.accessor([0, 1], 1), output: file.accessor([0, 0, 0, 1, 0, 1, 0, 0], 4) };
  for (let clip = 0; clip < 4; clip++) {
    const channels = joints.map((node) => ({ sampler: 0, target: { node, path: "rotation" } }));
    file.add("animations", { samplers: [sampler], channels });
  }
}

const withoutCamera = (fill) =>
  gltf((file) => {
    file.json.scenes[0].nodes.length = 0;
    fill(file);
  });

const PREFABS = {
  "One mesh": withoutCamera((file) => file.squares([paint()])),
  "30 meshes": withoutCamera((file) => file.squares(Array.from({ length: 30 }, () => paint()))),
  [`Skinned, ${JOINTS} joints`]: withoutCamera(addCharacter),
};

const server = await ContentServer.start({ "quarters.png": quarters() });

/** Both sides start the first animation, as an instance does by itself. */
const SIDES = {
  stock({ container }) {
    container.instantiateModelsToScene((name) => name).animationGroups[0]?.start(true);
  },
  ours: ({ addressables, host }) => addressables.instantiateAsync("prefab", host),
};

async function measureAsync(spawn) {
  const engine = new NullEngine();
  engine.getCaps().maxVertexUniformVectors = 1024;
  const host = new Scene(engine);
  const addressables = new Addressables({
    version: 1,
    entries: [{ address: "prefab", path: `${server.url}prefab.gltf` }],
  });
  const container = (await addressables.loadAssetAsync("prefab", host)).result;
  const start = performance.now();
  for (let copy = 0; copy < COPIES; copy++) await spawn({ addressables, host, container });
  const each = (performance.now() - start) / COPIES;
  engine.dispose();
  return each;
}

console.log(
  `| ${COPIES} copies, medians of ${RUNS} | Babylon (ms each) | Ours (ms each) | Ours / Babylon |\n| --- | --- | --- | --- |`,
);
for (const [name, file] of Object.entries(PREFABS)) {
  server.add({ "prefab.gltf": file });
  const times = { stock: [], ours: [] };
  for (let run = 0; run < RUNS; run++) {
    for (const [side, spawn] of Object.entries(SIDES)) times[side].push(await measureAsync(spawn));
  }
  const [stock, ours] = Object.values(times).map(median);
  console.log(`| ${name} | ${stock.toFixed(2)} | ${ours.toFixed(2)} | ${(ours / stock).toFixed(2)} |`);
}
await server.close();
