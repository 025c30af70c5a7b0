import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Light } from "@babylonjs/core/Lights/light.js";
import { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import "@babylonjs/core/Meshes/instancedMesh.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import type { Node } from "@babylonjs/core/node.js";
import { geometriesOf, labelOf, lightsIn, objectsIn, type Parsed } from "./document.js";
import type { Kind } from "./object-index.js";
import type { SceneBuild } from "./scene-build.js";

/** An object, and what the file says of it. */
export interface Built<T = Node> {
  readonly name: unknown;
  readonly parsed: Parsed;
  readonly object: T;
}

/**
 * Keys that Babylon must not see. It would start these at once, or note them for its own loader to link against the
 * whole host. Later steps read them from the original.
 */
const WITHHELD = Object.fromEntries(
  [
    ["parentId", "parentInstanceIndex", "lockedTargetId", "includedOnlyMeshesIds", "excludedMeshesIds", "lodMeshIds"],
    ["materialId", "materialUniqueId", "morphTargetManagerId", "skeletonUniqueId", "geometryUniqueId"],
    ["linkedTransformNodeId", "linkedTransformNodeUniqueId"],
    ["actions", "autoAnimate", "freezeWorldMatrix", "physicsImpostor"],
  ]
    .flat()
    .map((key) => [key, undefined]),
);

const unlinked = (parsed: Parsed): Parsed => ({ ...parsed, ...WITHHELD });

/** Makes every node of a file, and what nodes are made of. Nothing is linked yet. */
export async function buildNodesAsync(build: SceneBuild): Promise<Built<object>[]> {
  const { document, host, index } = build;
  const built: Built<object>[] = [];
  const keep = (kind: Kind, parsed: Parsed, object: object) => {
    // An object without an id of its own goes by its name.
    index.add(kind, parsed.id === undefined ? { ...parsed, id: parsed.name } : parsed, object);
    built.push({ name: parsed.name, parsed, object });
  };

  await build.eachAsync("light", lightsIn(document), (parsed) => {
    const light = Light.Parse({ ...unlinked(parsed), clusteredLights: undefined }, host, "");
    if (!light) throw new Error(`${JSON.stringify(parsed.type)} is no type of light`);
    keep("light", parsed, light);
  });
  await build.eachAsync("morph target manager", document.morphTargetManagers, (parsed) => {
    const targets = objectsIn(parsed.targets);
    const manager = MorphTargetManager.Parse({ ...parsed, targets: targets.map(unlinked) }, host);
    index.add("morphManager", parsed, manager);
    targets.forEach((target, at) => keep("morphTarget", target, manager.getTarget(at)));
  });
  await build.eachAsync("skeleton", document.skeletons, (parsed) => {
    const bones = objectsIn(parsed.bones);
    const skeleton = index.add("skeleton", parsed, Skeleton.Parse({ ...parsed, bones: bones.map(unlinked) }, host));
    bones.forEach((bone, at) => keep("bone", bone, skeleton.bones[at]!));
  });
  await build.eachAsync("geometry", geometriesOf(document), (parsed) => {
    index.add("geometry", parsed, Geometry.Parse({ ...parsed, uniqueId: undefined }, host, "")!);
  });
  await build.eachAsync("transform node", document.transformNodes, (parsed) => {
    keep("transformNode", parsed, TransformNode.Parse(unlinked(parsed), host, ""));
  });
  await build.eachAsync("mesh", document.meshes, (parsed) => {
    const instances = objectsIn(parsed.instances);
    const mesh = parseMesh(parsed, instances, build);
    keep("mesh", parsed, mesh);
    instances.forEach((instance, at) => keep("mesh", instance, mesh.instances[at]!));
  });
  await build.eachAsync("camera", document.cameras, (parsed) =>
    keep("camera", parsed, Camera.Parse(unlinked(parsed), host)),
  );
  return built;
}

function parseMesh(parsed: Parsed, instances: Parsed[], { host, index, isolation }: SceneBuild): Mesh {
  const source: Parsed = { ...parsed, ...WITHHELD, instances: instances.map(unlinked) };
  isolation.collectGeometries();
  const geometry = index.find<Geometry>("geometry", parsed.geometryId, parsed.geometryUniqueId, "first");
  if ((parsed.geometryId || parsed.geometryUniqueId) && geometry) {
    // Alone in the list that Babylon searches, so that it is found at once and no namesake is.
    host.addGeometry(geometry);
    source.geometryId = geometry.id ||= "geometry";
  } else if (parsed.positions) completeVertexData(source);
  else if (parsed.geometryId || parsed.geometryUniqueId) {
    throw new Error(`its geometry ${labelOf({ id: parsed.geometryId ?? parsed.geometryUniqueId })} is not in the file`);
  }
  return Mesh.Parse(source, host, "");
}

/** Babylon would add the alpha itself, in a plain array of twice the size. */
function withAlpha(colors: Float32Array): Float32Array {
  const opaque = new Float32Array((colors.length / 3) * 4).fill(1);
  for (let at = 0; at < colors.length; at++) opaque[at + Math.floor(at / 3)] = colors[at]!;
  return opaque;
}

/** Babylon gives a mesh no geometry at all unless it has both indices and normals. */
function completeVertexData(mesh: Parsed): void {
  const positions = mesh.positions as Float32Array;
  mesh.geometryId = undefined;
  if (positions.length === 0) return;
  const colors = mesh.colors as Float32Array | undefined;
  if (colors?.length === positions.length) mesh.colors = withAlpha(colors);
  mesh.indices ??= Uint32Array.from({ length: positions.length / 3 }, (_, at) => at);
  if (!mesh.normals)
    VertexData.ComputeNormals(positions, mesh.indices, (mesh.normals = new Float32Array(positions.length)));
}
