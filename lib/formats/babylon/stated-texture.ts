import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { JsonObject } from "../../common/json.js";
import { HostIsolation } from "../../content/lifecycle/isolation.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../content-load.js";
import { toDocument } from "./document.js";
import { findFileUses } from "./file-references.js";
import { importModulesAsync } from "./import-modules.js";
import { PendingTextures } from "./pending-textures.js";

/** Loads one texture, stated as in a .babylon file, into a content. */
export async function loadStatedTextureAsync(
  stated: JsonObject,
  content: SceneContent,
  load: ContentLoad,
): Promise<BaseTexture | null> {
  // Loading changes it.
  const texture = structuredClone(stated);
  const document = toDocument({ materials: [{ texture }] }, load.url);
  const pending = new PendingTextures(findFileUses(document), load);
  await importModulesAsync(document, load);
  let made = null as BaseTexture | null;
  const parse = () => (made = Texture.Parse(texture, content.host, ""));
  pending.intercept(content, () => new HostIsolation(content).run(parse, { useDelayedTextureLoading: true }));
  await pending.whenAllAsync();
  return made;
}
