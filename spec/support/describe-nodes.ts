import { Animation } from "@babylonjs/core/Animations/animation.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Material } from "@babylonjs/core/Materials/material.js";
import { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Tags } from "@babylonjs/core/Misc/tags.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager } from "babylon-addressables";

const NUMBERS = "position rotation rotationQuaternion scaling ellipsoid diffuse specular direction".split(" ");

/** Which object it is, and what depends on the order of things. An instance is not frozen, so that it can be moved. */
const NOT_COMPARED =
  /^(uniqueId|\w+UniqueId|parentId|parentInstanceIndex|renderPassId|geometryId|morphTargetManagerId|instances|hasBoundingInfo|freezeWorldMatrix|isWorldMatrixFrozen)$/;

/** Babylon makes a FreeCamera's clone a UniversalCamera, which only has more inputs. */
const OF_UNIVERSAL_CAMERA = /^(inputsmgr|(touch|gamepad)\w+Sensibility)$/;

const rounded = (numbers) => [...numbers].map((value) => Number(value.toFixed(3)) + 0).join();

/** Every public number, flag and text, whether it is a field or a getter. */
function plainValuesOf(object) {
  const values = {};
  for (let level = object; level; level = Object.getPrototypeOf(level)) {
    for (const key of Object.getOwnPropertyNames(level).filter((each) => !each.startsWith("_"))) {
      if (!(object[key] instanceof Object) && typeof object[key] !== "object") values[key] = object[key];
    }
  }
  return values;
}

function comparable(data) {
  const tidy = (key, value) => {
    if (NOT_COMPARED.test(key) || OF_UNIVERSAL_CAMERA.test(key) || key === "keys") return undefined;
    return typeof value === "number" ? Number(value.toPrecision(5)) : value;
  };
  return JSON.parse(JSON.stringify(data, tidy).replaceAll("UniversalCamera", "FreeCamera"));
}

/** All that Babylon would save of a node, and all its public values. */
function describeWhole(node) {
  const saved = {};
  const morphs = node.morphTargetManager;
  return comparable({
    ...(node.isAnInstance ? TransformNode.prototype.serialize.call(node) : (node.serialize(saved) ?? saved)),
    ...plainValuesOf(node),
    kind: node.getClassName(),
    metadata: node.metadata,
    tags: Tags.GetTags(node) ?? "",
    parent: node.parent?.name,
    skeleton: node.skeleton && plainValuesOf(node.skeleton),
    morphs: morphs && plainValuesOf(morphs),
    shadows: node.getShadowGenerator?.()?.serialize(),
    hasBody: !!node.physicsImpostor,
  });
}

/** What an animation can change. */
function describePose(node) {
  const { skeleton, material, morphTargetManager: morphs } = node;
  skeleton?.prepare(true);
  const colour = material?.albedoColor ?? material?.diffuseColor;
  return {
    ...Object.fromEntries(
      ["id", "isVisible", "visibility", "intensity", "range", "fov"].map((key) => [key, node[key]]),
    ),
    ...Object.fromEntries(NUMBERS.map((key) => [key, node[key]?.asArray ? rounded(node[key].asArray()) : null])),
    material: material && [material.name, material.alpha, colour && rounded(colour.asArray())],
    textures: material
      ?.getActiveTextures()
      .map(({ name, uOffset, uScale, uAng, wAng }) => [name, uOffset, uScale, uAng, wAng]),
    world: rounded(node.computeWorldMatrix(true).asArray()),
    bones: skeleton?.bones.map((bone) => `${bone.id} ${rounded(bone.getLocalMatrix().asArray())}`),
    morphs: Array.from({ length: morphs?.numTargets ?? 0 }, (_, at) => rounded([morphs.getTarget(at).influence])),
  };
}

/** Each node by its path. Siblings of one name are told apart by their position, since a copy has another order. */
function describeAll(nodes, describe) {
  const pathOf = (node) => (node ? `${pathOf(node.parent)}/${node.name}` : "");
  for (const node of nodes) node.computeWorldMatrix(true);
  // A camera turns to its target only when it is asked for its view.
  for (const node of nodes) node.getViewMatrix?.(true);
  const placeOf = (node) => rounded(node.getWorldMatrix().asArray()) + node.id;
  const described = {};
  for (const node of nodes.toSorted((first, second) => placeOf(first).localeCompare(placeOf(second)))) {
    (described[pathOf(node)] ??= []).push(describe(node));
  }
  return described;
}

/** The nodes as they are at first, and as each animation group leaves them half-way through and at its end. */
function describeOverTime(nodes, groups) {
  for (const group of groups) group.stop(true);
  const described = { "at first": describeAll(nodes, describeWhole) };
  groups.forEach((group, at) => {
    group.start().pause();
    for (const frame of [(group.from + group.to) / 2, group.to]) {
      group.goToFrame(frame);
      described[`group ${at}, ${group.name}, frame ${frame}`] = describeAll(nodes, describePose);
    }
    group.stop(true);
  });
  return described;
}

/** Instances share these, and each lists its users. */
const isShared = (value) =>
  value instanceof Scene ||
  value instanceof AbstractEngine ||
  value instanceof Material ||
  value instanceof BaseTexture ||
  value instanceof Geometry ||
  value instanceof Animation ||
  ArrayBuffer.isView(value);

/** Babylon's note of what a clone was made from, what it computed last, and the host's lights, which light all. */
const HARMLESS_KEYS = ["_source", "_cache", "_lightSources"];

/** The paths by which an instance's objects lead to any of these others. */
function pathsTo(others, instance) {
  const own = [...instance.nodes, ...instance.skeletons, ...instance.animationGroups];
  const paths = new Map(own.map((object) => [object, object.name]));
  const found = [];
  for (const [object, path] of paths) {
    const entries = object instanceof Map || object instanceof Set ? [...object.entries()] : Object.entries(object);
    for (const [key, value] of entries) {
      if (!value || typeof value !== "object" || paths.has(value) || HARMLESS_KEYS.includes(key) || isShared(value))
        continue;
      if (others.has(value)) found.push(`${path}.${key}`);
      else paths.set(value, `${path}.${key}`);
    }
  }
  return found;
}

function objectsOf(nodes, { skeletons, animationGroups }) {
  const morphs = nodes.flatMap((node) => node.morphTargetManager ?? []);
  const targets = morphs.flatMap((each) => Array.from({ length: each.numTargets }, (_, at) => each.getTarget(at)));
  const values = nodes.flatMap((node) => [node.metadata, ...NUMBERS.map((key) => node[key])]);
  const bones = skeletons.flatMap((skeleton) => skeleton.bones);
  return [
    nodes,
    skeletons,
    bones,
    animationGroups,
    morphs,
    targets,
    values.filter((each) => each instanceof Object),
  ].flat();
}

const nodesOf = ({ transformNodes, meshes, lights, cameras }) => [transformNodes, meshes, lights, cameras].flat();

/**
 * Describes a file as a scene, and as the second of two instances, each in a host of its own. `ofOther` is the first
 * instance, before and after the second one's animations have played.
 */
async function describeSceneAndInstance(engine, catalog, key) {
  const [first, second] = [1, 2].map(() => new AdvancedSceneManager(new Scene(engine), { catalog }));
  const { container } = (await first.loadAsync(key)).getScene();
  const other = await second.addressables.instantiateAsync(key, second.host);
  const instance = await second.addressables.instantiateAsync(key, second.host);
  const original = (await second.addressables.loadAssetAsync(key, second.host)).result;
  // A sky follows the active camera, which an instance's can become in an empty host.
  first.host.activeCamera = second.host.activeCamera = null;
  const foreign = new Set([...objectsOf(other.nodes, other), ...objectsOf(nodesOf(original), original)]);
  const before = describeAll(other.nodes, describePose);
  return {
    foreignReferences: pathsTo(foreign, instance),
    ofScene: describeOverTime(nodesOf(container), container.animationGroups),
    ofInstance: describeOverTime(instance.nodes, instance.animationGroups),
    ofOther: { before, after: describeAll(other.nodes, describePose) },
  };
}

/** An instance equals its file, leads to no other's objects, and changes no other. */
export async function expectTrueCopies(expect, engine, catalog, key) {
  const { foreignReferences, ofScene, ofInstance, ofOther } = await describeSceneAndInstance(engine, catalog, key);
  expect(ofInstance).toEqual(ofScene);
  expect(foreignReferences).toEqual([]);
  expect(ofOther.after).toEqual(ofOther.before);
  return ofInstance;
}
