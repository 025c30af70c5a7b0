import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { listOf, NODE_LISTS } from "../babylon/host-lists.js";
import { guardHostListeners } from "../host/guard-listeners.js";
import { raiseLightLimits } from "../lifecycle/light-limits.js";
import { PrefabCopy } from "../lifecycle/prefab-copy.js";
import type { SceneContent } from "../lifecycle/scene-content.js";
import { changedPropertiesOf } from "./changed-properties.js";
import { Copies } from "./copies.js";
import { copyGroup } from "./copy-animations.js";
import { copyAnimatedMaterials } from "./copy-materials.js";
import { copyNodes } from "./copy-nodes.js";
import { type CopyOptions, omittedNodesOf } from "./copy-options.js";
import { copyParticles } from "./copy-particles.js";
import { copySkeleton, linkBones } from "./copy-rigs.js";
import { matrixOf, place, type Placement } from "./placement.js";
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

/** Puts a copy of a prefab in its host: all of it or none. Its parts are not started yet. */
export function copyPrefab(prefab: SceneContent, options: CopyOptions): PrefabCopy {
  const omitted = omittedNodesOf(prefab.container, options);
  const lights = prefab.container.lights.filter((light) => !omitted.has(light));
  // An instance's lights come last in the host, so with a lower limit they would not light it.
  if (lights.length > 0) raiseLightLimits(prefab, prefab.host.lights.length + lights.length);
  prefab.prepareForCopies();
  const gainedNodes = watchNodes(prefab.host);
  const instance = new PrefabCopy(prefab);
  try {
    const copies = new Copies((copy) => instance.own(copy), omitted);
    copyObjects(prefab, instance, copies, options);
    copyParts(prefab, instance, copies);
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
  const changed = changedPropertiesOf(container);
  const originals = new Map(container.rootNodes.map((root) => [copies.of(root), root]));
  const { rootNodes, holder } = place(nodes, placement, (root) => changed.get(originals.get(root)) ?? []);
  instance.setRoots(rootNodes, holder);
  copies.nodes = holder ? [holder, ...nodes] : nodes;
  for (const node of copies.nodes) instance.own(node);

  joinRenderLists(prefab, instance, copies);
  for (const system of container.particleSystems) copyParticles(system, copies, () => matrixOf(placement));
  instance.animationGroups = container.animationGroups.map((group) => copyGroup(group, copies));
}

function copyParts(prefab: SceneContent, instance: PrefabCopy, copies: Copies): void {
  for (const part of prefab.parts) {
    if (copies.omitted.has(part.subject)) continue;
    const copiedPart = part.copyFor?.(copies.of(part.subject!), copies);
    if (copiedPart) instance.addPart(copiedPart);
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
