// Small files that, between them, use every extension that Babylon's glTF loader implements.
import { gltf, paint, quarters } from "./gltf-builder.js";
import { png } from "./scene-files.js";

const texture = () => ({ index: 0 });
const WHITE = [1, 1, 1, 1];
const RED = [0.9, 0.1, 0.1, 1];
const GREEN = [0.1, 0.9, 0.1, 1];
const textured = (extensions, info = texture()) => paint(WHITE, extensions, { baseColorTexture: info });
const unlit = (colour) => paint(colour, { KHR_materials_unlit: {} });

const surfaces = () => [
  { KHR_materials_anisotropy: { anisotropyStrength: 1, anisotropyTexture: texture() } },
  { KHR_materials_clearcoat: { clearcoatFactor: 1, clearcoatTexture: texture() } },
  { KHR_materials_coat: { coatFactor: 1, coatColorFactor: [0, 0, 1] } },
  { KHR_materials_diffuse_roughness: { diffuseRoughnessFactor: 1 }, KHR_materials_ior: { ior: 2 } },
  { KHR_materials_fuzz: { fuzzFactor: 1, fuzzColorFactor: [0, 1, 0], fuzzRoughnessFactor: 0.5 } },
  { KHR_materials_iridescence: { iridescenceFactor: 1, iridescenceTexture: texture() } },
  { KHR_materials_sheen: { sheenColorFactor: [0, 0, 1], sheenRoughnessFactor: 0.6, sheenColorTexture: texture() } },
  { KHR_materials_specular: { specularColorFactor: [0, 1, 0], specularColorTexture: texture() } },
  { KHR_materials_pbrSpecularGlossiness: { diffuseTexture: texture(), specularGlossinessTexture: texture() } },
];

const clear = { KHR_materials_transmission: { transmissionFactor: 1 } };
const thick = {
  ...clear,
  KHR_materials_volume: { thicknessFactor: 0.5, attenuationDistance: 2, attenuationColor: [0.5, 0.5, 1] },
};
const glasses = () => [
  clear,
  { ...thick, KHR_materials_dispersion: { dispersion: 5 } },
  {
    KHR_materials_diffuse_transmission: { diffuseTransmissionFactor: 0.5, diffuseTransmissionColorTexture: texture() },
  },
  { ...thick, KHR_materials_volume_scatter: { multiscatterColorFactor: [0.5, 0.2, 0.2] } },
  { ...clear, KHR_materials_scatter: { scatterStrengthFactor: 0.8, scatterStrengthTexture: texture() } },
];

function addWall(file, material = textured({ KHR_materials_unlit: {} })) {
  return file.node({ name: "wall", mesh: file.square(material, { half: 3 }), translation: [0, 0, -1] });
}

function addSplats(file) {
  const each = (values) => [0, 1, 2].flatMap(values);
  const name = "KHR_gaussian_splatting";
  const attributes = {
    POSITION: file.accessor(
      each((at) => [at - 1, 0, at / 4]),
      3,
      { min: [-1, 0, 0], max: [1, 0, 0.5] },
    ),
    [`${name}:ROTATION`]: file.accessor(
      each(() => [0, 0, 0, 1]),
      4,
    ),
    [`${name}:SCALE`]: file.accessor(
      each(() => [0.4, 0.4, 0.4]),
      3,
    ),
    [`${name}:OPACITY`]: file.accessor(
      each(() => [1]),
      1,
    ),
    COLOR_0: file.accessor(
      each((at) => [0, 1, 2].map((channel) => Number(channel === at))),
      3,
    ),
  };
  const mesh = file.add("meshes", { primitives: [{ mode: 0, attributes, extensions: { [name]: {} } }] });
  file.node({ name: "splats", mesh });
}

/** On each tick it lifts the node "lifted", and when "button" is selected it hides the node "door". */
function addGraph(file) {
  const [lifted, button, door] = file.squares([unlit(RED), unlit(GREEN), unlit(WHITE)]);
  Object.entries({ lifted, button, door }).forEach(([name, at]) => (file.json.nodes[at].name = name));
  file.json.nodes[button].extensions = { KHR_node_selectability: { selectable: true } };
  file.json.nodes[lifted].extensions = { KHR_node_hoverability: { hoverable: false } };
  const set = (pointer, value) => ({
    declaration: 1,
    configuration: { pointer: { value: [pointer] }, type: { value: [0] } },
    values: { value: { type: 0, value } },
  });
  const then = (node) => ({ out: { node, socket: "in" } });
  const sockets = { selectedNode: 1, selectionRayOrigin: 0, selectionPoint: 0, controllerIndex: 2 };
  const outputValueSockets = Object.fromEntries(Object.entries(sockets).map(([name, type]) => [name, { type }]));
  file.addToExtension("KHR_interactivity", "graphs", {
    types: ["float3", "ref", "int"].map((signature) => ({ signature })),
    declarations: [
      { op: "event/onTick" },
      { op: "pointer/set" },
      { op: "event/onSelect", extension: "KHR_node_selectability", outputValueSockets },
    ],
    nodes: [
      { declaration: 0, flows: then(1) },
      set(`/nodes/${lifted}/translation`, [0, -1, 0]),
      { declaration: 2, configuration: { nodeIndex: { value: [button] } }, flows: then(3) },
      set(`/nodes/${door}/scale`, [0, 0, 0]),
    ],
  });
  file.animate(`/nodes/${door}/translation`, [0, 0, 0], [1, 0, 0]);
}

const PROFILE = `IESNA:LM-63-2002
TILT=NONE
1 1000 1 3 1 1 2 0 0 0
1 1 10
0 20 90
0
1000 600 0
`;

export const EXTENSION_SCENES = {
  "surfaces.gltf": gltf((file) => {
    file.light();
    const glowing = {
      ...paint(RED, { KHR_materials_emissive_strength: { emissiveStrength: 4 } }),
      emissiveFactor: [0, 0.1, 0],
    };
    const blocky = { ...paint(GREEN), extras: { MSFT_minecraftMesh: true, MSFT_sRGBFactors: true } };
    file.squares([...surfaces().map((extensions) => paint(RED, extensions)), glowing, blocky]);
  }),
  "glass.gltf": gltf((file) => {
    file.light();
    addWall(file);
    file.squares(glasses().map((extensions) => paint(WHITE, extensions, { roughnessFactor: 0 })));
  }),
  "open-pbr.gltf": gltf((file) => {
    file.light();
    addWall(file);
    const chosen = [surfaces().at(-1), clear];
    file.squares(chosen.map((extensions) => textured({ ...extensions, KHR_materials_openpbr: {} })));
  }),
  "six-lights.gltf": gltf((file) => {
    addWall(file, paint());
    for (let at = 0; at < 6; at++) {
      const color = [1, 2, 4].map((bit) => Number(!!((at + 1) & bit)));
      file.light({ type: "point", color, intensity: 1 }, { translation: [at - 2.5, 0, -0.6] });
    }
  }),
  "shaped-lights.gltf": gltf((file) => {
    addWall(file, paint());
    const lamp = file.addToExtension("EXT_lights_ies", "lights", { name: "lamp", uri: "lamp.ies" });
    const panel = file.addToExtension("EXT_lights_area", "lights", { type: "rect", color: [0, 1, 0], intensity: 5 });
    file.node({ translation: [-1.5, 0, 1], extensions: { EXT_lights_ies: { light: lamp, multiplier: 9 } } });
    file.node({ translation: [1.5, 0, 0], extensions: { EXT_lights_area: { light: panel } } });
  }),
  "image-light.gltf": gltf((file) => {
    addWall(file, paint());
    const face = file.add("images", { uri: "green.png" });
    const irradianceCoefficients = Array.from({ length: 9 }, (_, at) => [0, at === 0 ? 3 : 0, 0]);
    const image = { intensity: 1, irradianceCoefficients, specularImageSize: 4, specularImages: [Array(6).fill(face)] };
    const light = file.addToExtension("EXT_lights_image_based", "lights", image);
    file.json.scenes[0].extensions = { EXT_lights_image_based: { light } };
  }),
  "nodes.gltf": gltf((file) => {
    file.light();
    const moved = { index: 0, extensions: { KHR_texture_transform: { offset: [0.25, 0], rotation: 0.5 } } };
    const materials = [paint(), unlit(GREEN), unlit(RED), textured(undefined, moved), paint(RED), unlit(GREEN)];
    const [crowd, detailed, hidden, , , varied] = file.squares(materials).map((at) => file.json.nodes[at]);
    const attributes = {
      TRANSLATION: file.accessor([0, 0, 0, 0, -3.2, 0], 3),
      _COLOR_0: file.accessor([1, 0, 1, 0, 1, 1], 3),
    };
    crowd.extensions = { EXT_mesh_gpu_instancing: { attributes } };
    const coarse = file.add("nodes", { name: "coarse", mesh: file.square(unlit(RED)) });
    detailed.extensions = { MSFT_lod: { ids: [coarse] } };
    hidden.extensions = { KHR_node_visibility: { visible: false } };
    hidden.children = [
      file.add("nodes", { name: "under hidden", mesh: file.square(unlit(RED)), translation: [0, -3, 0] }),
    ];
    const variants = [file.addToExtension("KHR_materials_variants", "variants", { name: "night" })];
    file.json.meshes[varied.mesh].primitives[0].extensions = {
      KHR_materials_variants: { mappings: [{ material: 2, variants }] },
    };
    file.json.asset.extensions = {
      KHR_xmp_json_ld: { packet: file.addToExtension("KHR_xmp_json_ld", "packets", { title: "Nodes" }) },
    };
    const corners = new Int16Array([0, -2, 0, 0, 2, -2, 0, 0, 2, -1, 0, 0]);
    const POSITION = file.accessor(corners, 4, { type: "VEC3", min: [0, -2, 0], max: [2, -1, 0] });
    file.json.bufferViews.at(-1).byteStride = 8;
    file.node({
      name: "quantized",
      mesh: file.add("meshes", { primitives: [{ attributes: { POSITION }, material: 1 }] }),
    });
    file.json.extensionsUsed = ["KHR_mesh_quantization"];
    file.animate("/materials/4/pbrMetallicRoughness/baseColorFactor", RED, GREEN);
    file.animate(
      "/materials/3/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset",
      [0.25, 0],
      [1, 1],
    );
    file.animate("/extensions/KHR_lights_punctual/lights/0/intensity", [2], [0]);
  }),
  // Browsers go by an image's content, so a PNG can stand for these two formats.
  "images.gltf": gltf((file) => {
    const fallback = file.add("images", { uri: "green.png" });
    const indices = ["EXT_texture_webp", "EXT_texture_avif"].map((name) =>
      file.add("textures", { source: fallback, extensions: { [name]: { source: 0 } } }),
    );
    file.squares(indices.map((index) => textured({ KHR_materials_unlit: {} }, { index })));
  }),
  "splats.gltf": gltf(addSplats),
  "graph.gltf": gltf(addGraph),
};

export const EXTENSION_FILES = {
  ...EXTENSION_SCENES,
  "quarters.png": quarters(),
  "green.png": png([0, 255, 0]),
  "lamp.ies": PROFILE,
};
