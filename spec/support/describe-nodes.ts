import { Tags } from "@babylonjs/core/Misc/tags.js";
import { Scene } from "@babylonjs/core/scene.js";
import { AdvancedSceneManager } from "babylon-addressables";

const PROPERTIES = `id metadata isVisible visibility isPickable billboardMode infiniteDistance alphaIndex layerMask
  renderingGroupId receiveShadows checkCollisions collisionMask collisionGroup showBoundingBox applyFog hasVertexAlpha
  useVertexColors sideOrientation numBoneInfluencers thinInstanceCount intensity range angle fov minZ maxZ mode`.split(
  /\s+/,
);
const NUMBERS = "position rotation rotationQuaternion scaling ellipsoid diffuse specular direction".split(" ");

/** The classes that Babylon's `clone` changes. The manual names the first; the second only gains inputs. */
const COPIED_AS = { GroundMesh: "Mesh", FreeCamera: "UniversalCamera" };

const rounded = (numbers) => [...numbers].map((value) => Number(value.toFixed(3)) + 0).join();

function describeNode(node) {
  const skeleton = node.skeleton;
  skeleton?.prepare(true);
  return {
    kind: COPIED_AS[node.getClassName()] ?? node.getClassName(),
    ...Object.fromEntries(PROPERTIES.map((key) => [key, node[key] ?? null])),
    ...Object.fromEntries(NUMBERS.map((key) => [key, node[key]?.asArray ? rounded(node[key].asArray()) : null])),
    isEnabled: node.isEnabled(false),
    tags: Tags.GetTags(node) ?? "",
    material: node.material?.name,
    animations: node.animations.map(({ name }) => name),
    ranges: node.getAnimationRanges().map((range) => range && [range.name, range.from, range.to]),
    world: rounded(node.computeWorldMatrix(true).asArray()),
    bones: skeleton?.bones.map((bone) => `${bone.id} ${rounded(bone.getLocalMatrix().asArray())}`),
    morphs: Array.from({ length: node.morphTargetManager?.numTargets ?? 0 }, (_, at) =>
      rounded([node.morphTargetManager.getTarget(at).influence]),
    ),
  };
}

/** Each node by its path. Siblings of one name are told apart by their position, since a copy has another order. */
function describeAll(roots) {
  const described = {};
  const visit = (nodes, path) => {
    for (const node of nodes.filter((each) => each.getClassName() !== "Bone")) {
      const own = `${path}/${node.name}`;
      (described[own] ??= []).push(describeNode(node));
      visit(node.getDescendants(true), own);
    }
  };
  const nodes = roots.flatMap((root) => [root, ...root.getDescendants()]);
  for (const node of nodes) node.computeWorldMatrix(true);
  // A camera turns to its target only when it is asked for its view.
  for (const node of nodes) node.getViewMatrix?.(true);
  visit(roots, "");
  for (const namesakes of Object.values(described))
    namesakes.sort((a, b) => (a.world + a.id).localeCompare(b.world + b.id));
  return described;
}

/** The nodes as they are at first, and as each animation group leaves them half-way through. */
function describePoses(roots, groups) {
  for (const group of groups) group.stop(true);
  const poses = { "at first": describeAll(roots) };
  groups.forEach((group, at) => {
    group
      .start()
      .pause()
      .goToFrame((group.from + group.to) / 2);
    poses[`group ${at}, ${group.name}`] = describeAll(roots);
    group.stop(true);
  });
  return poses;
}

/** Describes a file as a scene, and as the second of two instances, each in a host of its own. */
export async function describeSceneAndInstance(engine, catalog, key) {
  const [first, second] = [1, 2].map(() => new AdvancedSceneManager(new Scene(engine), { catalog }));
  const { container } = (await first.loadAsync(key)).getScene();
  await second.addressables.instantiateAsync(key, second.host);
  const instance = await second.addressables.instantiateAsync(key, second.host);
  // A sky follows the active camera, which an instance's can become in an empty host.
  second.host.activeCamera = null;
  // The manual says that lights and cameras with no parent are not copied.
  const roots = [...container.transformNodes, ...container.meshes].filter((node) => !node.parent);
  return {
    ofScene: describePoses(roots, container.animationGroups),
    ofInstance: describePoses(instance.rootNodes, instance.animationGroups),
  };
}
