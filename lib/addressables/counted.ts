import type { StaticSound } from "@babylonjs/core/AudioV2/abstractAudio/staticSound.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { Runtime } from "./runtime.js";
import type { Asset } from "./shared-assets.js";

/** An asset and one count on it. */
export interface Counted {
  readonly asset: Asset;
  readonly location: ResourceLocation;
  readonly release: () => void;
  /** The holder's own sound, if the asset is one. */
  readonly sound?: StaticSound;
}

/** Lists a count in `inspect()`. Gives the function that ends it: `free` runs once, and the count is given back. */
export function hold(
  { holds }: Runtime,
  { asset, location, release }: Counted,
  holder: string,
  thing: object,
  free: () => void,
): () => void {
  const end = () => {
    if (!holds.delete(listed)) return;
    try {
      free();
    } finally {
      release();
    }
  };
  const listed = { id: asset, location, type: asset.type, bytes: asset.bytes, holder, thing, release: end };
  holds.add(listed);
  return end;
}
