import { level, material, mesh, node, png } from "../support/scene-files.js";

/** A texture as Babylon Editor 5 writes it. */
export const texture = (name: string, more = {}) => ({
  name,
  coordinatesIndex: 0,
  metadata: { baseSize: { width: 512, height: 512 } },
  ...more,
});

export const asset = (value: string) => ({ type: "asset", value });

export const scripted = (values, enabled = true) => ({ scripts: [{ key: "scripts/a.ts", enabled, values }] });

/** A scene whose one material has this texture. */
export const texturedLevel = (name: string, file: string, more = {}) =>
  level(name, { materials: [material(`${name}-material`, { diffuseTexture: texture(file) })], ...more });

export const under = (folder: string, files) =>
  Object.fromEntries(Object.entries(files).map(([name, body]) => [`${folder}/${name}`, body]));

const particlesWith = (url: string) => ({ blocks: [{ url }] });

const FACES = ["px", "py", "pz", "nx", "ny", "nz"].map((face) => `assets/sky_${face}.jpg`);

const IMAGES = [
  ...["wall", "sheet", "ui/atlas", "spark", "decal", "rust", "smoke", "enemy"].map((name) => `assets/${name}.png`),
  ...FACES,
];

/** Every file that a load of town.babylon reads, but itself. */
export const NEEDED = {
  ...Object.fromEntries(IMAGES.map((name, at) => [name, png([at, 0, 0])])),
  "town/morphTargets/smile.babylonbinarymeshdata": Buffer.alloc(12),
  "assets/ui/atlas.json": { frames: [], meta: { image: "atlas.png" } },
  "assets/grade.3dl": "0 1023",
  "assets/rules.json": { lives: 3 },
  "assets/hud.gui": { name: "hud", content: {} },
  "assets/rust.material": { name: "rust", albedoTexture: texture("assets/rust.png") },
  "assets/smoke.npss": particlesWith("assets/smoke.png"),
  "assets/hero.ragdoll": { bones: [] },
  "assets/intro.cinematic": { tracks: [] },
  "assets/town.navmesh/config.json": { cellSize: 10 },
  "assets/town.navmesh/navmesh.bin": "navmesh",
  "assets/town.navmesh/tilecache.bin": "tiles",
  "enemy.babylon": texturedLevel("enemy", "assets/enemy.png", {
    transformNodes: [node("spawner", { metadata: scripted({ home: asset("assets/levels/town.scene") }) })],
  }),
};

export const COPIES = [
  "wall_256_256.png",
  "wall_128_128.png",
  "wall_128_128-dxt.ktx",
  "wall-astc.ktx",
  "rust_128_128.png",
].map((name) => `assets/${name}`);

const ASSETS = [
  "rules.json",
  "hud.gui",
  "rust.material",
  "smoke.npss",
  "hero.ragdoll",
  "intro.cinematic",
  "town.navmesh",
];

const town = () =>
  texturedLevel("town", "assets/wall.png", {
    physicsEngine: "HavokPlugin",
    metadata: {
      physicsGravity: [0, -981, 0],
      rendering: [
        {
          cameraId: "town-camera",
          defaultRenderingPipeline: {
            colorGradingTexture: { name: "assets/grade.3dl", customType: "BABYLON.ColorGradingTexture" },
          },
        },
      ],
      ...scripted({
        ...Object.fromEntries(ASSETS.map((name) => [name, asset(`assets/${name}`)])),
        decal: { type: "texture", value: texture("assets/decal.png") },
        sky: { type: "texture", value: texture("assets/sky", { isCube: true }) },
      }),
    },
    morphTargetManagers: [{ targets: [{ delayLoadingFile: "town/morphTargets/smile.babylonbinarymeshdata" }] }],
    meshes: [
      mesh("ground", {
        metadata: { physicsAggregate: { shape: { type: 3 } } },
        instances: [node("guard", { metadata: scripted({ prefab: asset("assets/prefabs/enemy.scene") }) })],
      }),
      mesh("fire", { isNodeParticleSystemMesh: true, nodeParticleSystemSet: particlesWith("assets/spark.png") }),
    ],
    transformNodes: [
      node("sprites", { isSpriteManager: true, spriteManager: { textureUrl: "assets/sheet.png" } }),
      node("map", { isSpriteMap: true, atlasJsonRelativePath: "assets/ui/atlas.json" }),
      node("bell", { isSoundNode: true, soundRelativePath: "assets/bell.mp3" }),
      node("off", { metadata: scripted({ old: asset("assets/deleted.json") }, false) }),
    ],
  });

/** An export folder that names a file in every way that the Editor does. Only code names menu.gui. */
export const editorExport = () => ({
  "town.babylon": town(),
  ...NEEDED,
  ...Object.fromEntries(COPIES.map((name) => [name, `the bytes of ${name}`])),
  "assets/bell.mp3": "ding",
  "assets/menu.gui": { name: "menu", content: {} },
});
