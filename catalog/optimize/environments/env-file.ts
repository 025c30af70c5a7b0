// Babylon's .env: a signature, JSON that ends in a zero, and an image for each face of each mipmap.
import type { JsonObject } from "../../../lib/common/json.js";

const SIGNATURE = Buffer.from([0x86, 0x16, 0x87, 0x96, 0xf6, 0xd6, 0x96, 0x36]);

interface ImagePlace {
  readonly position: number;
  readonly length: number;
}

interface Manifest extends JsonObject {
  width: number;
  specular: JsonObject & { mipmaps: ImagePlace[] };
  irradiance?: (JsonObject & { irradianceTexture?: JsonObject & { faces: ImagePlace[] } }) | null;
}

export interface EnvFile {
  readonly manifest: Manifest;
  /** Six for each mipmap, the largest first. */
  readonly faces: readonly Uint8Array[];
  /** The six faces of its diffuse light, where it has that as a texture. */
  readonly irradianceFaces: readonly Uint8Array[];
}

export function readEnv(source: Uint8Array): EnvFile {
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  if (!bytes.subarray(0, SIGNATURE.length).equals(SIGNATURE)) throw new Error("it is not an environment");
  const start = bytes.indexOf(0, SIGNATURE.length) + 1;
  const manifest = JSON.parse(bytes.toString("latin1", SIGNATURE.length, start - 1)) as Manifest;
  if (Number(manifest.version) > 2) throw new Error("it is of a later version");
  const imageAt = ({ position, length }: ImagePlace) => bytes.subarray(start + position, start + position + length);
  const faces = manifest.specular.mipmaps.map(imageAt);
  return { manifest, faces, irradianceFaces: manifest.irradiance?.irradianceTexture?.faces.map(imageAt) ?? [] };
}

/** The images must be WebP. The width follows from their number. */
export function writeEnv({ manifest: given, faces, irradianceFaces }: EnvFile): Uint8Array {
  const manifest = {
    ...structuredClone(given),
    version: 2,
    imageType: "image/webp",
    width: 2 ** (faces.length / 6 - 1),
  };
  let end = 0;
  const place = ({ length }: Uint8Array): ImagePlace => ({ length, position: (end += length) - length });
  manifest.specular.mipmaps = faces.map(place);
  if (manifest.irradiance?.irradianceTexture) manifest.irradiance.irradianceTexture.faces = irradianceFaces.map(place);
  return Buffer.concat([
    SIGNATURE,
    Buffer.from(`${JSON.stringify(manifest)}\0`, "latin1"),
    ...faces,
    ...irradianceFaces,
  ]);
}
