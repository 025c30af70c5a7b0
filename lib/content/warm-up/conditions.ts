import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import { TargetCamera } from "@babylonjs/core/Cameras/targetCamera.js";
import type { Light } from "@babylonjs/core/Lights/light.js";
import { LightConstants } from "@babylonjs/core/Lights/lightConstants.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { HeldObjects } from "../host/features/held-objects.js";
import { willProcessImageAfterwards } from "../host/features/image-processing.js";
import { settingsWhenActive } from "../lifecycle/active-settings.js";
import type { HostIsolation } from "../lifecycle/isolation.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { finalOwnerOf } from "../ownership/application.js";
import type { Owner } from "../ownership/owner.js";

/** How the host will be once some contents have entered. */
export interface NextHostState {
  readonly leaving: readonly SceneContent[];
  /** The content that will be active: `null` for none, `undefined` for the one that is now. */
  readonly active: SceneContent | null | undefined;
}

/** All that the choice of a shader depends on and that differs between now and the first frame. */
export interface Conditions {
  readonly lights: Light[];
  readonly camera: Camera | null;
  readonly fogMode: unknown;
  readonly environmentTexture: unknown;
  /** Whether materials leave image processing to a post-process. */
  readonly processesImageAfterwards: boolean;
}

export const leavesWith = (leaving: readonly Owner[], node: Node): boolean => leaving.includes(finalOwnerOf(node));

export function conditionsOf(
  host: Scene,
  entering: readonly SceneContent[],
  { leaving, active }: NextHostState,
): Conditions {
  const staying = host.lights.filter((light) => !leavesWith(leaving, light));
  const lights = [...new Set([...staying, ...entering.flatMap(({ container }) => container.lights)])];
  if (host.requireLightSorting) lights.sort((first, second) => LightConstants.CompareLightsPriority(first, second));
  const { fogMode = host.fogMode, environmentTexture = host.environmentTexture } =
    active === undefined ? {} : settingsWhenActive(host, active, leaving);
  return {
    lights,
    camera: active?.camera ?? host.activeCamera,
    fogMode,
    environmentTexture: HeldObjects.of(host).valueAfter(
      "environmentTexture",
      environmentTexture as object | null,
      leaving,
    ),
    processesImageAfterwards: willProcessImageAfterwards(host, leaving),
  };
}

/** Text, so that a content keeps no other scene's objects alive. */
export function signatureOf(conditions: Conditions): string {
  const { lights, camera, fogMode, environmentTexture, processesImageAfterwards } = conditions;
  const idOf = (object: unknown) => (object as { uniqueId: number } | null)?.uniqueId;
  return [
    Number(fogMode),
    processesImageAfterwards,
    idOf(environmentTexture),
    idOf(camera),
    ...lights.map(idOf),
  ].join();
}

export const lightsOn = (mesh: AbstractMesh, lights: readonly Light[]): Light[] =>
  lights.filter((light) => light.isEnabled() && light.canAffectMesh(mesh));

/** Shaders depend on there being a camera. This one is in no list, and the caller disposes it. */
export function standInCamera(isolation: HostIsolation): Camera {
  const { host } = isolation;
  return isolation.run(() => {
    const camera = new TargetCamera("stand-in", Vector3.Zero(), host, false);
    host.removeCamera(camera);
    return camera;
  });
}
