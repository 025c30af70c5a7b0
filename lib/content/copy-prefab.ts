import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { freeFramebufferWith, hideLoaderNotes } from "./babylon-internals.js";
import { completeGroup, completeMorphTargets, completeNode, completeSkeleton, type Copies } from "./complete-copies.js";
import { guardHostListeners } from "./guard-host-listeners.js";
import { listOf, NODE_LISTS } from "./host-lists.js";
import { place, type Placement } from "./placement.js";
import { PrefabCopy } from "./prefab-copy.js";
import type { SceneContent } from "./scene-content.js";

const COPIED_LISTS = ["animationGroups", "particleSystems", ...NODE_LISTS, "skeletons", "morphTargetManagers"] as const;

/** Returns the function that lists what the host has gained since this call. */
function watchHost(host: Scene): () => IDisposable[] {
  const lights = new Set<object>(host.lights);
  const counts = COPIED_LISTS.map((name) => listOf(host, name).length);
  return () =>
    COPIED_LISTS.flatMap((name, at) =>
      // The host sorts its lights.
      name === "lights" ? host.lights.filter((light) => !lights.has(light)) : listOf(host, name).slice(counts[at]),
    ) as IDisposable[];
}

/** Instantiates a container. Babylon does not tell which copy is of which node, so each goes by a number meanwhile. */
function instantiate(container: AssetContainer) {
  const sources = NODE_LISTS.flatMap((name) => listOf(container, name)) as Node[];
  const names = sources.map(({ name }) => name);
  sources.forEach((source, at) => (source.name = String(at)));
  const showNotes = container.rootNodes.map(hideLoaderNotes);
  try {
    const entries = container.instantiateModelsToScene((name) => name, false);
    const copies: Copies = new Map();
    const nodes = entries.rootNodes.flatMap((root) => [root, ...root.getDescendants()]);
    for (const copy of nodes) {
      const at = Number(copy.name);
      const source = sources[at];
      if (!source) continue;
      Object.assign(copy, { name: names[at], id: source.id, animations: [...source.animations] });
      copies.set(source, copy);
    }
    return { entries, nodes, copies };
  } finally {
    sources.forEach((source, at) => (source.name = names[at]!));
    for (const show of showNotes) show();
  }
}

function copyParticles(source: IParticleSystem, emitter: Node): IParticleSystem {
  // Babylon's clone would download the texture again by its name, and its dispose would free the shared one.
  const { particleTexture } = source;
  source.particleTexture = null;
  let copy: IParticleSystem;
  try {
    copy = source.clone(source.name, emitter)!;
  } finally {
    source.particleTexture = particleTexture;
  }
  copy.particleTexture = particleTexture;
  freeFramebufferWith(copy.noiseTexture);
  const dispose = copy.dispose.bind(copy);
  copy.dispose = () => {
    copy.particleTexture = null;
    dispose(true, true, true);
  };
  return copy;
}

/** Puts a copy of a prefab's meshes and transform nodes, with what hangs on them, in its host: all of it or none. */
export function copyPrefab(prefab: SceneContent, placement: Placement): PrefabCopy {
  prefab.prepareForCopies();
  const gained = watchHost(prefab.host);
  let copy: PrefabCopy | undefined;
  try {
    const copies = copyObjects(prefab);
    copy = copies.owner;
    place(copy.rootNodes, copy.nodes, placement);
    startCopiedParts(prefab, copy, copies.byOriginal);
    return copy;
  } catch (error) {
    copy?.dispose();
    for (const object of gained()) guardHostListeners(prefab.host, () => object.dispose());
    throw error;
  }
}

function copyObjects(prefab: SceneContent): { owner: PrefabCopy; byOriginal: Copies } {
  const { container } = prefab;
  const { entries, nodes, copies } = instantiate(container);
  const { rootNodes, skeletons, animationGroups } = entries;
  const morphTargetManagers: MorphTargetManager[] = [];
  for (const [source, copy] of [...copies] as [Mesh, Mesh][]) {
    completeNode(source, copy, copies);
    if (source.isAnInstance || !copy.morphTargetManager) continue;
    morphTargetManagers.push(copy.morphTargetManager);
    completeMorphTargets(source.morphTargetManager!, copy.morphTargetManager, copies);
  }
  const particleSystems: IParticleSystem[] = [];
  for (const source of container.particleSystems) {
    const emitter = copies.get(source.emitter) as Node | undefined;
    if (!emitter) continue;
    const copy = copyParticles(source, emitter);
    particleSystems.push(copy);
    copies.set(source, copy);
  }
  container.skeletons.forEach((source, at) => completeSkeleton(source, skeletons[at]!, copies));
  container.animationGroups.forEach((source, at) => completeGroup(source, animationGroups[at]!, copies));
  const objects = { rootNodes, nodes, skeletons, animationGroups, morphTargetManagers, particleSystems };
  return { owner: new PrefabCopy(prefab, objects), byOriginal: copies };
}

function startCopiedParts(prefab: SceneContent, instance: PrefabCopy, copies: Copies): void {
  const { nodes } = instance;
  for (const part of prefab.parts) {
    const subject = copies.get(part.subject);
    const copiedPart = subject && part.copyFor?.(subject, nodes);
    if (!copiedPart) continue;
    instance.addPart(copiedPart);
    copiedPart.start();
  }
}
