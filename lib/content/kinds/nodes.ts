import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { Node } from "@babylonjs/core/node.js";
import { depthRendererOf, pipelinesOf, postProcessesOf } from "../babylon/effects.js";
import { addToHost, isTexture, listNameOf, texturesHeldBy } from "../babylon/host-lists.js";
import { withoutFreeingActiveMeshes } from "../babylon/host.js";
import {
  decalTextureOf,
  forgetGeometry,
  forgetLevelOfDetail,
  materialsForRenderPassesOf,
  poseTextureOf,
} from "../babylon/meshes.js";
import { addedToHost } from "./kind.js";
import { texturesInSlotsOf } from "./textures.js";

const PLAIN_CLASSES = new Set(["TransformNode", "Mesh", "InstancedMesh", "GroundMesh", "LinesMesh"]);

/** Whether a node needs no observer, and no texture but those of its material, skeleton and morph targets. */
export function isPlainNode(node: object): boolean {
  const mesh = node as AbstractMesh;
  const hasTextures = mesh.bakedVertexAnimationManager ?? decalTextureOf(mesh) ?? poseTextureOf(mesh);
  return !hasTextures && mesh.behaviors.length === 0 && PLAIN_CLASSES.has(mesh.getClassName());
}

/** There are thousands of these, so only the fields that can matter are followed. A trail, for one, has an observer. */
function heldByTransformNode(node: TransformNode): unknown[] {
  const fields: unknown[] = PLAIN_CLASSES.has(node.getClassName()) ? [] : Object.values(node);
  const held = fields.filter((value) => value instanceof Observer || isTexture(value));
  return [...node.behaviors, poseTextureOf(node as AbstractMesh), ...held];
}

/** A node that was only taken out of the host, as for a pool, still has to be disposed. */
const anyNode = { isAlive: (node: Node) => !node.isDisposed(), end: (node: Node) => node.dispose(true) };

export const CAMERAS = addedToHost<Camera>("cameras", {
  ...anyNode,
  is: (thing) => thing instanceof Node && listNameOf(thing) === "cameras",
  holds(camera) {
    // A post-process is not needed just because it is attached.
    const attached = new Set<unknown>(postProcessesOf(camera));
    const fields: unknown[] = Object.values(camera);
    return fields.filter((value) => !(Array.isArray(value) && value.some((item) => attached.has(item))));
  },
  end(camera, host) {
    depthRendererOf(camera)?.dispose();
    for (const { name, cameras } of pipelinesOf(host)) {
      if (cameras.includes(camera))
        host.postProcessRenderPipelineManager.detachCamerasFromRenderPipeline(name, [camera]);
    }
    for (const mesh of host.meshes) forgetLevelOfDetail(mesh, camera);
    camera.dispose(true);
  },
});

/** A clustered container takes the lights that are put in it out of the host, and disposes them with itself. */
const lightsInside = (light: Light) => (light as { lights?: readonly Light[] }).lights ?? [];

export const LIGHTS = addedToHost<Light>("lights", {
  ...anyNode,
  is: (thing) => thing instanceof Node && listNameOf(thing) === "lights",
  uses: (light) => [...texturesInSlotsOf(light), ...lightsInside(light)],
  end(light, host) {
    const inside = [...lightsInside(light)];
    light.dispose(true);
    addToHost(host, "lights", inside.filter(anyNode.isAlive));
  },
});

export const TRANSFORM_NODES = addedToHost<TransformNode>("transformNodes", {
  ...anyNode,
  is: (thing) => thing instanceof TransformNode && !(thing instanceof AbstractMesh),
  uses: (node) => (PLAIN_CLASSES.has(node.getClassName()) ? [] : texturesInSlotsOf(node)),
  holds: heldByTransformNode,
});

export const MESHES = addedToHost<AbstractMesh>("meshes", {
  ...anyNode,
  is: (thing) => thing instanceof AbstractMesh,
  uses: (mesh) => [
    ...[mesh.material, mesh.geometry, mesh.skeleton, mesh.morphTargetManager, mesh.actionManager],
    ...[mesh.bakedVertexAnimationManager?.texture, decalTextureOf(mesh), ...materialsForRenderPassesOf(mesh)],
  ],
  holds: heldByTransformNode,
  // Without this, Babylon goes through all textures of the host for each mesh, to empty their lists of active meshes.
  end: (mesh, host) => withoutFreeingActiveMeshes(host, () => mesh.dispose(true)),
});

export const GEOMETRIES = addedToHost<Geometry>("geometries", {
  is: (thing) => "applyToMesh" in thing,
  isAlive: (geometry) => !geometry.isDisposed(),
  uses: () => [],
  holds: () => [],
  end(geometry, host) {
    if (!geometry.isDisposed()) geometry.dispose();
    forgetGeometry(host, geometry);
  },
});

export const SKELETONS = addedToHost<Skeleton>("skeletons", {
  is: (thing) => "bones" in thing && "getTransformMatrices" in thing,
  uses: () => [],
  holds: (skeleton) => texturesHeldBy([skeleton]),
});

export const MORPH_TARGET_MANAGERS = addedToHost<MorphTargetManager>("morphTargetManagers", {
  is: (thing) => "numTargets" in thing,
  uses: () => [],
  holds: (manager) => texturesHeldBy([manager]),
});
