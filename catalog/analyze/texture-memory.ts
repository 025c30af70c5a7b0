import { imageSize } from "image-size";
import type { StoredFile as CatalogStoredFile } from "../../lib/catalog/catalog-index.js";
import { formatOf } from "../../lib/catalog/paths.js";
import type { JsonObject } from "../../lib/common/json.js";
import { DEFAULT_LIMITS } from "../../lib/common/limits.js";
import { decodeText } from "../../lib/common/text.js";
import { objectsIn } from "../../lib/formats/babylon/document.js";
import { isPlainImageFormat, isTextureFormat } from "../../lib/formats/format-kinds.js";
import { readGltf } from "../../lib/formats/gltf/gltf-file.js";
import type { BuildPlan } from "../build/plan.js";
import { sumOf } from "../collections.js";
import { readEnv } from "../optimize/environments/env-file.js";
import { bytesOfDataUrl } from "../optimize/scenes/embedded-images.js";
import type { ContentGraph } from "../source/content-graph.js";
import { rolesInDocument } from "../source/texture-uses.js";
import { readUnchangedAsync } from "../source/work-cache.js";

const WITH_MIPMAPS = 4 / 3;
/** Of a picture, of an .env, which is expanded to half floats, and of the cube that is made of a panorama. */
const PIXEL_BYTES = { image: 4, environment: 8, panorama: 16 };
const USUAL_CUBE_SIZE = 256;

/** An image that cannot be read takes nothing. */
function ofImage(bytes: Uint8Array | undefined, pixelBytes = PIXEL_BYTES.image): number {
  try {
    const { width, height } = imageSize(bytes!);
    return width * height * pixelBytes * WITH_MIPMAPS;
  } catch {
    return 0;
  }
}

function embeddedImagesOf(bytes: Uint8Array, format: string): (Uint8Array | undefined)[] {
  if (format === "babylon") {
    const textures = [...rolesInDocument(JSON.parse(decodeText(bytes)) as JsonObject).keys()];
    return [...new Set(textures.map(({ base64String, url }) => base64String ?? url))].map(bytesOfDataUrl);
  }
  const { json, binary } = readGltf(bytes, "", DEFAULT_LIMITS);
  return objectsIn(json.images).map(({ bufferView, uri }) => {
    const view = objectsIn(json.bufferViews)[Number(bufferView)] as Record<string, number> | undefined;
    const { byteOffset = 0, byteLength = 0 } = view ?? {};
    return view ? binary?.subarray(byteOffset, byteOffset + byteLength) : bytesOfDataUrl(uri);
  });
}

/** Estimates what the textures of stored files take on the GPU, with their mipmaps. */
export class TextureMemory {
  readonly #byId = new Map<string, Promise<number>>();

  constructor(
    private readonly graph: ContentGraph,
    private readonly plan: BuildPlan,
  ) {}

  async ofAsync(files: readonly CatalogStoredFile[]): Promise<number> {
    let sum = 0;
    for (const file of files) {
      if (!this.#byId.has(file.id))
        this.#byId.set(
          file.id,
          this.#measureAsync(file).catch(() => 0),
        );
      sum += await this.#byId.get(file.id)!;
    }
    return Math.round(sum);
  }

  async #measureAsync({ path, hash, size, record }: CatalogStoredFile): Promise<number> {
    const source = this.graph.files.get(path);
    const format = record?.format ?? [...(source?.formats ?? [])].find(Boolean) ?? formatOf(path);
    if (source && ["babylon", "glb", "gltf"].includes(format)) {
      // Its optimized form has given its images away, to files that count by themselves.
      if (hash === record?.forms?.high?.hash) return 0;
      return sumOf(embeddedImagesOf(await readUnchangedAsync(source.file, source), format), (image) => ofImage(image));
    }
    if (!isTextureFormat(format)) return 0;
    if (format === "hdr" || format === "exr") {
      const edge = Math.max(0, ...(source?.textureUses ?? []).map((use) => use.cubeSize ?? 0)) || USUAL_CUBE_SIZE;
      return 6 * edge ** 2 * PIXEL_BYTES.panorama * WITH_MIPMAPS;
    }
    if (format === "dds" || format === "ktx" || format === "basis") return record?.inflatedSize ?? size!;
    const isCompressed = record?.inflatedSize !== undefined;
    const stored = isCompressed ? this.plan.storedAs.get(path) : this.plan.files.find((file) => file.hash === hash);
    const bytes = await stored!.readAsync();
    if (format === "env") return 6 * readEnv(bytes).manifest.width ** 2 * PIXEL_BYTES.environment * WITH_MIPMAPS;
    // A .ktx2 stays compressed, at about a byte a pixel.
    return ofImage(bytes, isPlainImageFormat(format) || format === "tga" ? PIXEL_BYTES.image : 1);
  }
}
