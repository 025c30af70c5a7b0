import { camera, light, material, mesh, node, png, quad } from "./scene-files.js";

export const slide = (property = "position.x", to = 5) => ({
  name: "slide",
  property,
  framePerSecond: 30,
  dataType: 0,
  loopBehavior: 1,
  keys: [
    { frame: 0, values: [0] },
    { frame: 30, values: [to] },
  ],
});

export const autoAnimate = { autoAnimate: true, autoAnimateFrom: 0, autoAnimateTo: 30, autoAnimateLoop: true };

export const setValue = (trigger, target, propertyPath, value) => ({
  children: [
    {
      name: trigger,
      properties: [],
      children: [
        {
          name: "SetValueAction",
          type: 1,
          children: [],
          properties: [
            { name: "target", value: target, targetType: "MeshProperties" },
            { name: "propertyPath", value: propertyPath },
            { name: "value", value },
          ],
        },
      ],
    },
  ],
});

export const particles = (name, more = {}) => ({
  name,
  id: name,
  capacity: 20,
  textureName: "spark.png",
  ...{ minAngularSpeed: 0, maxAngularSpeed: 0, minSize: 0.5, maxSize: 0.5, minLifeTime: 5, maxLifeTime: 5 },
  ...{ minEmitPower: 0, maxEmitPower: 0, emitRate: 1000, updateSpeed: 0.01, targetStopDuration: 0, blendMode: 0 },
  ...{ gravity: [0, 0, 0], color1: [1, 1, 1, 1], color2: [1, 1, 1, 1], colorDead: [1, 1, 1, 1] },
  ...{ direction1: [0, 1, 0], direction2: [0, 1, 0], minEmitBox: [0, 0, 0], maxEmitBox: [0, 0, 0] },
  ...more,
});

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const halves = [0, 1].map((at) => ({
  materialIndex: at,
  verticesStart: 0,
  verticesCount: 4,
  indexStart: at * 3,
  indexCount: 3,
}));

/** A scene with one of everything, and every kind of reference between its parts. */
export const kitchenSink = () => ({
  fogMode: 3,
  fogStart: 50,
  fogEnd: 100,
  clearColor: [0, 0, 0.2],
  activeCameraID: "eye",
  cameras: [camera("eye", { type: "FreeCamera" }), camera("follower", { type: "FollowCamera", lockedTargetId: "box" })],
  lights: [
    light("sky", { excludedMeshesIds: ["far"] }),
    light("sun", { type: 1, direction: [0.2, -0.2, 1], position: [0, 2, -5], includedOnlyMeshesIds: ["box"] }),
  ],
  materials: [
    material("paint", {
      diffuseTexture: { name: "paint.png" },
      emissiveFresnelParameters: { isEnabled: true, leftColor: [0, 0, 0], rightColor: [0, 0, 0], bias: 0, power: 1 },
    }),
    material("shiny", {
      reflectionTexture: {
        name: "mirror",
        mirrorPlane: [0, 0, -1, 0],
        renderTargetSize: 32,
        isRenderTarget: true,
        renderList: ["box"],
      },
    }),
    material("probed", { reflectionTexture: { name: "probe", isCube: true, isRenderTarget: true } }),
    { customType: "BABYLON.PBRMaterial", name: "metal", id: "metal", metallic: 0, roughness: 1 },
  ],
  multiMaterials: [{ name: "both", id: "both", materials: ["paint", "metal"] }],
  reflectionProbes: [{ name: "probe", renderTargetSize: 16, renderList: ["box"], _attachedMesh: "ball" }],
  geometries: { vertexData: [{ id: "shape", ...quad() }] },
  skeletons: [
    {
      name: "rig",
      id: "rig",
      bones: [{ name: "bone", id: "bone", parentBoneIndex: -1, matrix: IDENTITY, linkedTransformNodeId: "group" }],
    },
  ],
  morphTargetManagers: [
    {
      id: 1,
      targets: [{ name: "wide", id: "wide", influence: 0.5, positions: quad().positions.map((value) => value * 2) }],
    },
  ],
  transformNodes: [node("group")],
  meshes: [
    node("box", {
      geometryId: "shape",
      materialId: "paint",
      parentId: "group",
      receiveShadows: true,
      lodMeshIds: ["far"],
      lodDistances: [100],
      actions: setValue("OnPickTrigger", "ball", "visibility", "0.5"),
    }),
    mesh("far"),
    mesh("ball", { position: [3, 0, 0], materialId: "probed", animations: [slide("position.y")], ...autoAnimate }),
    mesh("glass", { position: [-3, 0, 0], materialId: "shiny" }),
    mesh("pair", {
      position: [0, 3, 0],
      materialId: "both",
      subMeshes: halves,
      instances: [node("twin", { parentId: "group", position: [0, -3, 0] })],
    }),
    mesh("actor", {
      position: [3, 3, 0],
      skeletonId: "rig",
      morphTargetManagerId: 1,
      matricesIndices: [0, 0, 0, 0],
      matricesWeights: [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0],
    }),
    mesh("crowd", {
      position: [-3, 3, 0],
      thinInstances: { matrixData: IDENTITY, matrixBufferSize: 16, instancesCount: 1 },
    }),
    mesh("wire", { type: "LinesMesh", position: [-3, -3, 0], color: [1, 1, 1], alpha: 1 }),
  ],
  animations: [slide("fogStart", 10)],
  animationGroups: [
    {
      name: "dance",
      from: 0,
      to: 30,
      targetedAnimations: [
        { targetId: "box", animation: slide() },
        { targetId: "wide", animation: slide("influence", 1) },
      ],
    },
  ],
  shadowGenerators: [{ lightId: "sun", mapSize: 32, renderList: ["box"] }],
  particleSystems: [particles("trail", { emitterId: "ball" }), particles("fountain", { emitter: [3, -3, 0] })],
  spriteManagers: [{ name: "sprites", capacity: 4, cellWidth: 4, cellHeight: 4, textureUrl: "spark.png", sprites: [] }],
  lensFlareSystems: [
    {
      name: "flare",
      emitterId: "sun",
      borderLimit: 300,
      flares: [{ size: 0.1, position: 0, color: [1, 1, 1], textureName: "spark.png" }],
    },
  ],
  effectLayers: [{ customType: "BABYLON.GlowLayer", name: "glow", includedMeshes: ["ball"], excludedMeshes: [] }],
  postProcesses: [{ customType: "BABYLON.PassPostProcess", name: "pass", cameraId: "eye", options: 1 }],
  actions: setValue("OnEveryFrameTrigger", "glass", "visibility", "0.9"),
});

export const kitchenSinkFiles = () => ({
  "sink.babylon": kitchenSink(),
  "paint.png": png([255, 0, 0]),
  "spark.png": png([255, 255, 0]),
});
