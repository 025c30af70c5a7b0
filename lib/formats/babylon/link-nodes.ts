import { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Light } from "@babylonjs/core/Lights/light.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { Node } from "@babylonjs/core/node.js";
import { takeWaitingRenderList } from "../../content/babylon/textures.js";
import { findMaterial } from "./build-materials.js";
import type { Built } from "./build-nodes.js";
import { labelOf, type Parsed } from "./document.js";
import type { SceneBuild } from "./scene-build.js";

const isGiven = (value: unknown) => value !== undefined && value !== null && value !== "" && value !== -1;

/** Follows every reference between a file's objects, within that file alone. */
export async function linkNodesAsync(built: readonly Built<object>[], build: SceneBuild): Promise<void> {
  const nodes = built.filter((each): each is Built => each.object instanceof Node);
  await build.eachAsync("node", nodes, ({ parsed, object }) => {
    if (object instanceof Bone) return linkBone(object, parsed, build);
    if (isGiven(parsed.parentId)) linkParent(object, parsed, build);
    if (isGiven(parsed.lockedTargetId)) {
      Object.assign(object, { lockedTarget: build.index.nodes(parsed.lockedTargetId, undefined, "last")[0] ?? null });
    }
    if (object instanceof Mesh) linkMesh(object, parsed, build);
    if (object instanceof Light) {
      if (parsed.includedOnlyMeshesIds) object.includedOnlyMeshes = meshesNamed(parsed.includedOnlyMeshesIds, build);
      if (parsed.excludedMeshesIds) object.excludedMeshes = meshesNamed(parsed.excludedMeshesIds, build);
    }
  });
  await build.eachAsync("node", nodes, ({ parsed, object }) => {
    if (!(object instanceof TransformNode)) return;
    if (parsed.freezeWorldMatrix) object.freezeWorldMatrix();
    else object.computeWorldMatrix(true);
  });
  await build.eachAsync(
    "render target",
    build.container.textures.filter((texture) => "renderList" in texture),
    (texture) => {
      const target = texture as RenderTargetTexture;
      const ids = takeWaitingRenderList(target);
      if (ids) target.renderList = meshesNamed(ids, build);
    },
  );
}

export const meshesNamed = (ids: unknown, { index }: SceneBuild): AbstractMesh[] =>
  (ids as unknown[]).flatMap((id) => index.all<AbstractMesh>("mesh", id)[0] ?? []);

function linkParent(node: Node, parsed: Parsed, build: SceneBuild): void {
  const { parentId, parentInstanceIndex } = parsed;
  const candidates = build.index.nodes<Node>(parentId, typeof parentId === "number" ? parentId : undefined, "last");
  // Exporters give a node and its parent one id when they have one name.
  const parent = candidates
    .map((named) => (isGiven(parentInstanceIndex) ? (named as Mesh).instances?.[Number(parentInstanceIndex)] : named))
    .find((candidate) => candidate && candidate !== node);
  if (!parent) {
    return build.warn(`${labelOf(parsed)} names the parent ${JSON.stringify(parentId)}, which the file does not hold.`);
  }
  if (parent.isDescendantOf(node)) throw new Error("it is its own ancestor");
  node.parent = parent;
}

function linkBone(bone: Bone, parsed: Parsed, { index }: SceneBuild): void {
  const { linkedTransformNodeId: id, linkedTransformNodeUniqueId: uniqueId } = parsed;
  if (!isGiven(id) && !isGiven(uniqueId)) return;
  const node = index.nodes(id, uniqueId, "last").find((candidate) => candidate instanceof TransformNode);
  if (node) bone.linkTransformNode(node);
}

function linkMesh(mesh: Mesh, parsed: Parsed, build: SceneBuild): void {
  const { index } = build;
  const material = findMaterial(parsed.materialId, parsed.materialUniqueId, `the mesh ${labelOf(parsed)}`, build);
  if (material) mesh.material = material;
  if (isGiven(parsed.morphTargetManagerId)) {
    mesh.morphTargetManager = index.all<MorphTargetManager>("morphManager", parsed.morphTargetManagerId).at(-1) ?? null;
  }
  mesh.skeleton = index.unique<Skeleton>("skeleton", parsed.skeletonUniqueId) ?? mesh.skeleton;

  const ids = (parsed.lodMeshIds ?? []) as unknown[];
  const distances = (parsed.lodDistances ?? []) as number[];
  if (distances.length < ids.length)
    return build.warn(`the mesh ${labelOf(parsed)} has too few distances for its levels of detail.`);
  ids.forEach((id, at) => {
    const level = index.all<Mesh>("mesh", id)[0];
    if (level) mesh.addLODLevel(distances[at]!, level);
  });
  // One distance more than there are levels is where the mesh is no longer drawn.
  if (ids.length > 0 && distances.length > ids.length && distances.at(-1)! > 0)
    mesh.addLODLevel(distances.at(-1)!, null);
}
