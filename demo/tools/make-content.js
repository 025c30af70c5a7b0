// Writes the scenes, prefabs and textures of demo/content. A real game would export these from its 3D tools.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import * as shapes from "./shapes.js";
import { seededRandom, textures } from "./textures.js";

const { rgb } = shapes;
const BLACK = [0, 0, 0];

const node = (id, more) => ({ name: id, id, position: [0, 0, 0], rotation: [0, 0, 0], scaling: [1, 1, 1], ...more });
const mesh = (id, shape, materialId, more) =>
  node(id, { isEnabled: true, isVisible: true, materialId, ...more, ...shape });
const marker = (id, [x, z]) => node(id, { isEnabled: true, position: [x, 0, z] });
const scripted = (...scripts) => ({ metadata: { scripts } });
const texture = (file, more) => ({ name: `../textures/${file}`, wrapU: 1, wrapV: 1, level: 1, ...more });
const material = (id, more) => ({ name: id, id, diffuse: [1, 1, 1], specular: BLACK, ...more });
const unlit = (id, colour, more) => material(id, { emissive: rgb(colour), disableLighting: true, ...more });
const gemMaterial = () => material("gem", { diffuse: rgb("#ffa51f"), emissive: rgb("#8a5200"), fogEnabled: false });

const THEMES = {
  forest: {
    ground: "grass.png",
    sea: "#2fa6c4",
    sun: "#fff1d0",
    tall: shapes.pine("#2c7a54", "#38925c", "#4fae66"),
    low: "#a5a9b0",
    tuft: "#4f9c4a",
  },
  dunes: { ground: "sand.png", sea: "#27b5ad", sun: "#ffdcae", tall: shapes.cactus(), low: "#c9805a", tuft: "#b5914a" },
  glacier: {
    ground: "ice.png",
    sea: "#3566b0",
    sun: "#e6e2ff",
    tall: shapes.pine("#3f7c86", "#9cc7d4", "#ffffff"),
    low: "#8fc4ee",
    tuft: "#8fd8ff",
  },
};

/** One mesh at the first place, and instances of it at the others. */
function scatter(id, shape, [first, ...others]) {
  const instances = others.map((place, index) => node(`${id}-${index + 1}`, place));
  return mesh(id, shape, "painted", { ...first, instances });
}

/** An island in the sea, with its lights, shadows and camera. Tall things stand at the back, out of the player's way. */
function island({ theme, radius, seed, view, props = [], ...more }) {
  const random = seededRandom(seed);
  const places = (count, from, to, near, far) =>
    Array.from({ length: count }, (_, index) => {
      const angle = (from + ((index + random() * 0.7) / count) * (to - from)) * Math.PI;
      const [distance, size] = [near + random() * (far - near), 0.7 + random() * 0.5];
      const position = [Math.cos(angle) * distance, 0, Math.sin(angle) * distance];
      return { position, rotation: [0, random() * 6, 0], scaling: [size, size, size] };
    });
  const shore = [radius - 1.7, radius - 0.8];
  const trees = Math.round(radius * 0.8);
  const casters = [
    scatter("tree", theme.tall, [...places(trees, -0.12, 0.4, ...shore), ...places(trees, 0.62, 1.14, ...shore)]),
    scatter("boulder", shapes.boulder(theme.low), places(trees, 1.15, 1.85, ...shore)),
    ...props,
  ];
  return {
    clearColor: [...rgb(theme.sea), 1],
    fogMode: 3,
    fogColor: rgb(theme.sea).map((value) => value * 0.72),
    fogStart: radius * 3.2,
    fogEnd: radius * 3.2 + 26,
    activeCameraID: "camera",
    cameras: [
      {
        name: "camera",
        id: "camera",
        type: "FreeCamera",
        fov: 0.62,
        minZ: 1,
        maxZ: 200,
        ...view,
        ...scripted("FitView"),
      },
    ],
    lights: [
      {
        name: "sky",
        id: "sky",
        type: 3,
        direction: [0, 1, 0],
        intensity: 0.66,
        diffuse: rgb("#dfeaff"),
        groundColor: rgb("#9a92c0"),
      },
      {
        name: "sun",
        id: "sun",
        type: 1,
        position: [15, 22, -16],
        direction: [-0.5, -0.75, 0.55],
        intensity: 0.62,
        diffuse: rgb(theme.sun),
      },
    ],
    shadowGenerators: [
      {
        lightId: "sun",
        mapSize: 1024,
        usePercentageCloserFiltering: true,
        filteringQuality: 2,
        renderList: casters.flatMap(({ id, instances = [] }) => [id, ...instances.map((instance) => instance.id)]),
      },
    ],
    materials: [
      material("painted"),
      material("ground", { diffuseTexture: texture(theme.ground) }),
      material("cliff", { diffuseTexture: texture("rock.png") }),
      unlit("sea", theme.sea, { diffuseTexture: texture("water.png") }),
      unlit("surf", "#ffffff", { alpha: 0.3 }),
      unlit("portal", "#ffe58a", { alpha: 0.85 }),
      gemMaterial(),
    ],
    meshes: [
      mesh("ground", shapes.islandTop(radius), "ground", { receiveShadows: true }),
      mesh("rim", shapes.islandRim(radius), "ground"),
      mesh("cliff", shapes.islandCliff(radius), "cliff"),
      mesh("sea", shapes.sheet(160, 12), "sea", { position: [0, -1.9, 0], ...scripted("Drift") }),
      ...[1.1, 1.9].map((width) =>
        mesh(`surf-${width}`, shapes.surf(radius, width), "surf", { position: [0, width / 20, 0] }),
      ),
      scatter("tuft", shapes.tuft(theme.tuft), places(radius * 4, 0, 6, 1.5, radius - 0.6)),
      ...casters,
    ],
    ...more,
  };
}

function level(theme, seed, gems) {
  const scene = island({
    theme,
    seed,
    radius: 9,
    view: { position: [0, 19, -23], target: [0, -0.6, -0.6] },
    props: [mesh("gate", shapes.arch(), "painted", { position: [0, 0, 7] })],
    transformNodes: [marker("start", [0, -6]), ...gems.map((at, index) => marker(`gem-${index}`, at))],
  });
  scene.meshes.push(mesh("portal", shapes.doorway(), "portal", { position: [0, 0, 7], isEnabled: false }));
  return scene;
}

/** A small island with one large gem, placed high in the picture to leave room for a menu. */
const showpiece = (theme, seed) =>
  island({
    theme,
    seed,
    radius: 5,
    view: { position: [0, 12, -19], target: [0, -2.6, 0] },
    props: [
      mesh("gem", shapes.gem(), "gem", { position: [0, 2.2, 0], scaling: [2.2, 2.2, 2.2], ...scripted("Hover") }),
    ],
  });

const lamp = { name: "lamp", id: "lamp", type: 3, direction: [0.6, 1, -0.8], groundColor: rgb("#554a80") };

/** A ring of gems that its handler lights one by one. */
const loading = () => ({
  clearColor: [...rgb("#101a30"), 1],
  activeCameraID: "camera",
  cameras: [
    {
      name: "camera",
      id: "camera",
      type: "FreeCamera",
      position: [0, 0, -16],
      target: [0, 0, 0],
      ...scripted("FitView"),
    },
  ],
  lights: [lamp],
  materials: [gemMaterial()],
  meshes: Array.from({ length: 12 }, (_, hour) => {
    const position = [Math.sin((hour * Math.PI) / 6) * 3, Math.cos((hour * Math.PI) / 6) * 3, 0];
    return mesh(`gem-${hour}`, shapes.gem(), "gem", { position, ...scripted("Hover") });
  }),
});

/** It has no camera or light: it is added to a level, and seen through the level's. */
const pause = () => ({
  materials: [
    unlit("veil", "#101a30", { alpha: 0.55, fogEnabled: false }),
    material("sign", { emissive: rgb("#555555") }),
  ],
  meshes: [
    mesh("veil", shapes.sheet(160), "veil", { position: [0, 5, 0] }),
    mesh("sign", shapes.pauseSign(), "sign", { position: [0, 9, -7], rotation: [0, 0.4, 0] }),
  ],
});

/** A model that floats at `height` over a soft spot of colour on the ground. */
const prefab = (name, shape, body, { height, spot, scripts = [] }) => ({
  materials: [body, unlit("spot", spot, { opacityTexture: texture("glow.png", { level: 0.8 }) })],
  transformNodes: [node(name, { isEnabled: true })],
  meshes: [
    mesh(`${name}-body`, shape, body.id, { parentId: name, position: [0, height, 0], ...scripted(...scripts) }),
    mesh(`${name}-spot`, shapes.sheet(1.9), "spot", { parentId: name, position: [0, 0.03, 0] }),
  ],
});

const scenes = {
  "scenes/Title": showpiece(THEMES.forest, 11),
  "scenes/Loading": loading(),
  "scenes/Pause": pause(),
  "scenes/Results": showpiece(THEMES.dunes, 12),
  "levels/forest": level(THEMES.forest, 1, [
    [-4.5, -2],
    [4.5, -2.5],
    [3.5, 3],
    [-3.5, 3.5],
  ]),
  "levels/dunes": level(THEMES.dunes, 2, [
    [-5, 0],
    [0, 0],
    [5, 1],
    [3, -4],
  ]),
  "levels/glacier": level(THEMES.glacier, 3, [
    [4, -4],
    [-4, -3],
    [-2, 2],
    [4.5, 2.5],
  ]),
  "actors/player": prefab("player", shapes.explorer(), material("player"), { height: 0, spot: "#10202a" }),
  "actors/gem": prefab("gem", shapes.gem(), gemMaterial(), { height: 1, spot: "#fff3a8", scripts: ["Hover"] }),
  "actors/urchin": prefab("urchin", shapes.urchin(), material("urchin"), {
    height: 0.8,
    spot: "#10202a",
    scripts: ["Hover"],
  }),
};

function write(file, data) {
  const target = path.join(import.meta.dirname, "../content", file);
  mkdirSync(path.dirname(target), { recursive: true });
  writeFileSync(target, data);
}

const rounded = (_, value) => (typeof value === "number" ? Number(value.toFixed(3)) : value);
for (const [name, scene] of Object.entries(scenes)) write(`${name}.babylon`, `${JSON.stringify(scene, rounded)}\n`);
for (const [name, image] of Object.entries(textures())) write(`textures/${name}`, image);
