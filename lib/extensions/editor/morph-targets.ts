import type { SceneFileContext } from "../../index.js";
import { damaged } from "./editor-file.js";
import { morphTargetsIn, type Data } from "./files.js";

const ATTRIBUTES = ["positions", "normals", "tangents", "uvs", "uv2s"];

/** Puts the content of each morph target's side file in the place of its name. */
export function mergeMorphTargetsAsync(file: SceneFileContext): Promise<unknown> {
  return Promise.all(morphTargetsIn(file.document).map((target) => mergeAsync(target, file)));
}

async function mergeAsync(target: Data, file: SceneFileContext): Promise<void> {
  const path = String(target.delayLoadingFile);
  delete target.delayLoadingFile;
  const bytes = await file.readAsync(path);
  for (const attribute of ATTRIBUTES.filter((each) => target[`${each}Count`])) {
    const start = Number(target[`${attribute}Offset`] ?? 0);
    const end = start + Number(target[`${attribute}Count`]) * Float32Array.BYTES_PER_ELEMENT;
    if (!(start >= 0 && end <= bytes.length))
      throw damaged(file, path, `is cut off: its ${attribute} end at byte ${end}.`);
    target[attribute] = new Float32Array(new Uint8Array(bytes.subarray(start, end)).buffer);
  }
}
