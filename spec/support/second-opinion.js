// The library asks as few objects as it can whether a resource is still used. This asks all of them, slowly.
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { SmartArray } from "@babylonjs/core/Misc/smartArray.js";
import { Node } from "@babylonjs/core/node.js";

const LISTS = `meshes transformNodes lights cameras materials multiMaterials textures skeletons morphTargetManagers
  particleSystems spriteManagers layers lensFlareSystems effectLayers postProcesses`.split(/\s+/);

/** Where Babylon only remembers what it drew or was asked about last, and what a game stores for itself. */
const NO_USE = /^(metadata|_eventInfo|_cached\w+|_drawWrappers?|_uniformBuffer|_scene|_engine|_parentContainer)$/;

function isDisposed(thing, host) {
  if (thing.getInternalTexture && thing.onDisposeObservable) return !thing.getScene() && !thing.getInternalTexture();
  if (thing.applyToMesh) return thing.isDisposed();
  if (thing.subMaterials) return !host.multiMaterials.includes(thing);
  return !!thing.getBindedMeshes && !host.materials.includes(thing);
}

const isDeadEnd = (value) =>
  value instanceof Node || value instanceof Observable || value instanceof SmartArray || ArrayBuffer.isView(value);

/** Each path, of up to five references, from an object of the host to a disposed texture, geometry or material. */
export function pathsToDisposed(host) {
  const paths = [];
  const seen = new Set([host, host.getEngine()]);
  const follow = (holder, path) => {
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value !== "object" || !value || seen.has(value) || isDeadEnd(value) || NO_USE.test(key)) continue;
      seen.add(value);
      if (isDisposed(value, host)) paths.push([...path, key].join("."));
      else if (path.length < 5) follow(value, [...path, key]);
    }
  };
  for (const thing of LISTS.flatMap((name) => host[name] ?? [])) follow(thing, [thing.name]);
  return paths;
}
