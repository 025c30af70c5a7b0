import type { JsonObject } from "../../common/json.js";

// These functions also run in a worker, from their source text, so they refer to nothing outside themselves.

export interface NumberArray {
  owner: JsonObject;
  key: string;
  type: "float32" | "index";
  /** Numbers per vertex, or per triangle. */
  stride: number;
}

/** Every array of a parsed .babylon file that the loader takes as a typed array. */
export function findNumberArrays(document: JsonObject): NumberArray[] {
  const found: NumberArray[] = [];
  const objectsIn = (list: unknown) =>
    Array.isArray(list) ? (list as (JsonObject | null)[]).filter((item) => typeof item === "object" && !!item) : [];
  const collect = (owner: JsonObject, hasPackedBoneIndices: (key: string) => boolean) => {
    const vertexCount = Array.isArray(owner.positions) ? owner.positions.length / 3 : 0;
    for (const key in owner) {
      const array = owner[key];
      if (!Array.isArray(array) || array.length === 0 || typeof array[0] !== "number") continue;
      if (key === "indices") found.push({ owner, key, type: "index", stride: 3 });
      else if (/^(positions|normals|tangents|colors|uvs[2-6]?|uv2s|matrices(Weights|Indices)(Extra)?)$/.test(key)) {
        // Four bone indices in one 32-bit number do not fit a float32.
        if (key.startsWith("matricesIndices") && hasPackedBoneIndices(key)) continue;
        const stride = array.length / vertexCount;
        found.push({ owner, key, type: "float32", stride: [2, 3, 4].includes(stride) ? stride : 1 });
      }
    }
  };
  for (const mesh of objectsIn(document.meshes)) collect(mesh, (key) => !mesh[key + "Expanded"]);
  const geometries = (document.geometries as JsonObject | null | undefined)?.vertexData;
  for (const geometry of objectsIn(geometries)) collect(geometry, () => false);
  for (const manager of objectsIn(document.morphTargetManagers)) {
    for (const target of objectsIn(manager.targets)) collect(target, () => false);
  }
  return found;
}

/** The array as the GPU takes it, at a quarter or half of the memory. */
export function toTypedArray({ owner, key, type }: NumberArray): Float32Array | Uint16Array | Uint32Array {
  const numbers = owner[key] as number[];
  if (type === "float32") return new Float32Array(numbers);
  // WebGL 2 reads the 16-bit index 65535 as the end of a strip.
  return numbers.some((index) => index >= 65535) ? new Uint32Array(numbers) : new Uint16Array(numbers);
}
