import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observer } from "@babylonjs/core/Misc/observable.js";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { Node } from "@babylonjs/core/node.js";
import { depthRendererOf, pipelinesOf, postProcessesOf } from "../babylon/effects.js";
import { addToHost, isTexture, listNameOf, texturesHeldBy } from "../babylon/host-lists.js";
import { withoutFreeingActiveMeshes } from "../babylon/host.js";
import {
  decalTextureOf,
  forgetCamera,
  forgetGeometry,
  masterOf,
  materialsForRenderPassesOf,
  poseTextureOf,
} from "../babylon/meshes.js";
import { addedToHost } from "./kind.js";
import { texturesInSlotsOf } from "./textures.js";

const PLAIN_CLASSES = new Set(["TransformNode", "Mesh", "InstancedMesh", "GroundMesh", "LinesMesh"]);

/** Whether a node may run code, and so need observers and anything else. */
export function hasCode(node: object): boolean {
  return (node as Node).behaviors.length > 0 || !PLAIN_CLASSES.has((node as Node).getClassName());
}

/** Whether a node needs nothing but its material, geometry, skeleton and morph targets. */
export function isPlainNode(node: object): boolean {
  const mesh = node as AbstractMesh;
  return !(mesh.bakedVertexAnimationManager ?? decalTextureOf(mesh) ?? poseTextureOf(mesh)) && !hasCode(node);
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
  carries: (camera) => [...postProcessesOf(camera), ...camera.customRenderTargets],
  end(camera, host) {
    depthRendererOf(camera)?.dispose();
    for (const { name, cameras } of pipelinesOf(host)) {
      if (cameras.includes(camera))
        host.postProcessRenderPipelineManager.detachCamerasFromRenderPipeline(name, [camera]);
    }
    forgetCamera(camera);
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
  // A photo dome, for one, is a transform node with a texture.
  uses: (node) => (node.constructor === TransformNode ? [] : texturesInSlotsOf(node)),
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
  end(mesh, host) {
    // A level of detail may be another's, and is drawn by itself again.
    const levels = "getLODLevels" in mesh ? [...(mesh as Mesh).getLODLevels()] : [];
    for (const level of levels) (mesh as Mesh).removeLODLevel(level.mesh);
    masterOf(mesh)?.removeLODLevel(mesh as Mesh);
    // Without this, Babylon goes through all textures of the host for each mesh, to empty their lists of active meshes.
    withoutFreeingActiveMeshes(host, () => mesh.dispose(true));
  },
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
