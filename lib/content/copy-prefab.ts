import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { freeFramebufferWith } from "./babylon-internals.js";
import { finishCopy } from "../formats/copy-hooks.js";
import { addToHost, listOf, NODE_LISTS } from "./host-lists.js";
import { detachOthers } from "./move-node.js";
import type { SceneContent } from "./scene-content.js";
import { guardHostListeners } from "./guard-host-listeners.js";
import type { PrefabInstance } from "../addressables/types.js";

type PrefabCopy = Pick<PrefabInstance, "rootNodes" | "skeletons" | "animationGroups" | "dispose">;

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
  try {
    const entries = container.instantiateModelsToScene((name) => name, false);
    const copies = new Map<unknown, Node>();
    for (const copy of entries.rootNodes.flatMap((root) => [root, ...root.getDescendants()])) {
      const at = Number(copy.name);
      const source = sources[at];
      if (source)
        copies.set(source, Object.assign(copy, { name: names[at], id: source.id, animations: [...source.animations] }));
    }
    return { entries, copies };
  } finally {
    sources.forEach((source, at) => (source.name = names[at]!));
  }
}

/** Gives a copy what Babylon's clone leaves out. */
function completeMesh(source: Mesh, copy: Mesh, copies: Map<unknown, Node>): void {
  for (const { distanceOrScreenCoverage, mesh } of source.getLODLevels()) {
    copy.addLODLevel(distanceOrScreenCoverage, (copies.get(mesh) as Mesh | undefined) ?? null);
  }
  if (!source.hasThinInstances) return;
  // Their matrices live in the geometry, which therefore cannot be shared.
  copy.makeGeometryUnique();
  const matrices = source.thinInstanceGetWorldMatrices().flatMap((matrix) => [...matrix.asArray()]);
  copy.thinInstanceSetBuffer("matrix", new Float32Array(matrices));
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
export function copyPrefab(content: SceneContent): PrefabCopy {
  const { container, host } = content;
  const guarded = guardHostListeners(host);
  // Outside the host, materials would miss changes to its fog and lights.
  addToHost(host, "materials", container.materials);
  addToHost(host, "multiMaterials", container.multiMaterials);
  content.isCopied = true;
  const gained = watchHost(host);
  try {
    return copyParts(content, guarded);
  } catch (error) {
    for (const part of gained()) guarded(() => part.dispose());
    throw error;
  }
}

function copyParts({ container, host }: SceneContent, guarded: (work: () => unknown) => void): PrefabCopy {
  const { entries, copies } = instantiate(container);
  const rootNodes = [...entries.rootNodes] as TransformNode[];
  const nodes = rootNodes.flatMap((root) => [root, ...root.getDescendants()]);
  const skeletons = [...entries.skeletons];
  const animationGroups = [...entries.animationGroups];
  const pairs = [...copies] as [source: object, copy: object][];
  const morphTargetManagers = [];
  for (const [source, copy] of copies as Map<Mesh, Mesh>) {
    if (!source.getLODLevels) continue;
    completeMesh(source, copy, copies);
    const morphs = copy.morphTargetManager;
    if (morphs) morphTargetManagers.push(morphs);
    for (let at = 0; at < (morphs?.numTargets ?? 0); at++) {
      const target = source.morphTargetManager!.getTarget(at);
      pairs.push([target, Object.assign(morphs!.getTarget(at), { animations: [...target.animations] })]);
    }
  }
  const particleSystems = container.particleSystems.flatMap((source) => {
    const emitter = copies.get(source.emitter);
    if (!emitter) return [];
    const copy = copyParticles(source, emitter);
    pairs.push([source, copy]);
    return copy;
  });
  container.animationGroups.forEach((source, at) => pairs.push([source, animationGroups[at]!]));
  for (const [source, copy] of pairs) finishCopy(source, copy, nodes);

  const resources = [...skeletons, ...morphTargetManagers];
  const dispose = () => {
    const bones = skeletons.flatMap((skeleton) => skeleton.bones);
    for (const target of [...particleSystems, ...skeletons, ...bones]) guarded(() => host.stopAnimation?.(target));
    for (const part of [...animationGroups, ...particleSystems]) guarded(() => part.dispose());
    detachOthers(new Set([...nodes, ...bones]));
    // Each node, because the application may have moved some out from under the roots.
    for (const node of nodes.toReversed()) if (!node.isDisposed()) guarded(() => node.dispose());
    for (const part of resources) guarded(() => part.dispose());
  };
  return { rootNodes, skeletons, animationGroups, dispose };
}
