import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { SceneFileContext } from "../../index.js";
import { COMPRESSED_ENDINGS, objectsIn, pathOfCopy, powerOfTwoBelow, type CopySize, type Data } from "./files.js";
import type { EditorQuality } from "./options.js";

const SIZE_OF_QUALITY = { high: undefined, medium: "medium", low: "low", "very-low": "low" } as const;
const SHADOW_EDGE_OF_QUALITY = { high: 1, medium: 1 / 2, low: 1 / 4, "very-low": 1 / 8 };
const SMALLEST_SHADOW_MAP = 128;

/** The copies of a texture that are better than the original, best first. */
export function copiesInOrder(
  quality: EditorQuality,
  host: Scene | undefined,
): [CopySize | undefined, string | undefined][] {
  const size = SIZE_OF_QUALITY[quality];
  // A download has no host, and is for the engine that will show it.
  const engine = host?.getEngine() ?? EngineStore.LastCreatedEngine;
  // The game has chosen it, with `engine.setTextureFormatToUse`.
  const inUse = (engine as { textureFormatInUse?: string | null } | null)?.textureFormatInUse;
  const ending = COMPRESSED_ENDINGS.find((each) => each === inUse);
  const copies: [CopySize | undefined, string | undefined][] = [];
  if (size && ending) copies.push([size, ending]);
  if (size) copies.push([size, undefined]);
  if (ending) copies.push([undefined, ending]);
  return copies;
}

export function preferCopies(file: SceneFileContext, textures: readonly Data[], quality: EditorQuality): void {
  const copies = copiesInOrder(quality, file.host);
  for (const texture of copies.length > 0 ? textures : []) {
    file.preferFiles(
      String(texture.name),
      copies.flatMap(([size, ending]) => pathOfCopy(texture, size, ending) ?? []),
    );
  }
}

export function shrinkShadowMaps(document: Data, quality: EditorQuality): void {
  for (const generator of quality === "high" ? [] : objectsIn(document.shadowGenerators)) {
    const edge = powerOfTwoBelow(Number(generator.mapSize) * SHADOW_EDGE_OF_QUALITY[quality]);
    generator.mapSize = Math.max(SMALLEST_SHADOW_MAP, edge);
  }
}
