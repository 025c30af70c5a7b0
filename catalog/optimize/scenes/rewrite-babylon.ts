import type { JsonObject } from "../../../lib/common/json.js";
import { decodeText } from "../../../lib/common/text.js";
import { compressIfSmaller } from "../../build/compressed-file.js";
import type { MadeFile } from "../../build/derived-files.js";
import { PACKED_EXTENSION, packIfSmaller } from "../../build/packed-file.js";
import { rolesInDocument } from "../../source/texture-uses.js";
import { bytesOfDataUrl, EmbeddedImages, type ScenePartFacts } from "./embedded-images.js";

/** A .babylon file without its base64 images, and then those images. Gives nothing for one that has none. */
export function rewriteBabylon(source: Uint8Array, pack: boolean): MadeFile<ScenePartFacts>[] {
  const document = JSON.parse(decodeText(source)) as JsonObject;
  const images = new EmbeddedImages();
  for (const [at, [texture, role]] of [...rolesInDocument(document)].entries()) {
    const isPlain =
      !texture.isCube && !texture.isRenderTarget && (texture.customType ?? "BABYLON.Texture") === "BABYLON.Texture";
    // A name that is the image itself would keep it in the file anyway.
    if (texture.name?.includes(";base64,")) continue;
    const key = isPlain && images.take(bytesOfDataUrl(texture.base64String ?? texture.url), role);
    if (!key) continue;
    // The query tells apart textures that have one image and different names.
    Object.assign(texture, { authoredName: texture.name ?? "", name: `${key}?${at}` });
    delete texture.base64String;
    delete texture.url;
  }
  if (images.files.length === 0) return [];
  const text = Buffer.from(JSON.stringify(document));
  const packed = pack ? packIfSmaller(document, text.length) : undefined;
  const scene = { bytes: packed ?? text, extension: packed ? PACKED_EXTENSION : "babylon", facts: {} };
  return [compressIfSmaller(scene), ...images.files];
}
