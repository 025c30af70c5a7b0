import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { guardHostListeners } from "../guard-host-listeners.js";
import { listOf, NODE_LISTS } from "../host-lists.js";
import { matrixOf, place, type Placement } from "../placement.js";
import { PrefabCopy } from "../prefab-copy.js";
import { startPart } from "../running-parts.js";
import type { SceneContent } from "../scene-content.js";
import { Copies } from "./copies.js";
import { copyAnimatedMaterials } from "./copy-materials.js";
import { copyNodes } from "./copy-nodes.js";
import { copyParticles } from "./copy-particles.js";
import { copySkeleton, linkBones } from "./copy-rigs.js";
import { copyMetadata } from "./copy-values.js";
import { joinRenderLists } from "./render-lists.js";

/** Returns the function that lists the nodes which the host has gained since this call. */
function watchNodes(host: Scene): () => IDisposable[] {
  const lights = new Set<object>(host.lights);
  const counts = NODE_LISTS.map((name) => listOf(host, name).length);
  return () =>
    NODE_LISTS.flatMap((name, at) =>
      // The host sorts its lights.
      name === "lights" ? host.lights.filter((light) => !lights.has(light)) : listOf(host, name).slice(counts[at]),
    ) as IDisposable[];
}

/** Puts a copy of a prefab in its host: all of it or none. */
export function copyPrefab(prefab: SceneContent, placement: Placement): PrefabCopy {
  prefab.prepareForCopies();
  const gainedNodes = watchNodes(prefab.host);
  const instance = new PrefabCopy(prefab);
  try {
    const copies = new Copies((copy) => instance.own(copy));
    copyObjects(prefab, instance, copies, placement);
    startCopiedParts(prefab, instance, copies);
    return instance;
  } catch (error) {
    instance.dispose();
    for (const node of gainedNodes()) guardHostListeners(prefab.host, () => node.dispose());
    throw error;
  }
}

/** The instance ends its objects in the opposite order. */
function copyObjects(prefab: SceneContent, instance: PrefabCopy, copies: Copies, placement: Placement): void {
  const { container, host } = prefab;
  copyAnimatedMaterials(container, copies);
  instance.skeletons = container.skeletons.map((skeleton) => copySkeleton(skeleton, copies));
  // A mesh's clone copies the systems that the host has for it, and these are copied below.
  const particleSystems = prefab.isEntered
    ? host.particleSystems.filter((system) => !container.particleSystems.includes(system))
    : host.particleSystems;
  const { activeCamera } = host;
  const nodes = withOverride(host, { particleSystems }, () => copyNodes(container, copies));
  for (const camera of container.cameras) if (!camera.parent) instance.looseCameras.add(copies.of(camera));
  // Babylon makes a host's first camera its active one.
  if (instance.looseCameras.has(host.activeCamera!)) host.activeCamera = activeCamera;
  for (const skeleton of instance.skeletons) linkBones(skeleton, copies);
  const placed = place(nodes, placement);
  instance.rootNodes = placed.rootNodes;
  copies.nodes = placed.nodes;
  for (const node of placed.nodes) instance.own(node);

  joinRenderLists(prefab, instance, copies);
  for (const system of container.particleSystems) copyParticles(system, copies, () => matrixOf(placement));
  instance.animationGroups = container.animationGroups.map((group) => copyGroup(group, copies));
}

function copyGroup(source: AnimationGroup, copies: Copies): AnimationGroup {
  const copy = source.clone(source.name, (target: unknown) => copies.of(target));
  copyMetadata(source, copy);
  return copies.add(source, copy);
}

function startCopiedParts(prefab: SceneContent, instance: PrefabCopy, copies: Copies): void {
  for (const part of prefab.parts) {
    const copiedPart = part.copyFor?.(copies.of(part.subject!), copies);
    if (!copiedPart) continue;
    instance.addPart(copiedPart);
    if (copiedPart.runsWhile !== "active") startPart(copiedPart, instance);
  }
}

/** What a prefab holds that its instances lack, in the words of a warning. */
export function leftOutOfCopies({ container, parts }: SceneContent): string[] {
  const lists = {
    effectLayers: "its effect layers",
    spriteManagers: "its sprites",
    postProcesses: "its post-processes",
  };
  const ofLists = Object.entries(lists).filter(([name]) => listOf(container, name as keyof typeof lists).length > 0);
  return [...new Set([...ofLists.map(([, words]) => words), ...[...parts].flatMap((part) => part.notCopiedAs ?? [])])];
}
