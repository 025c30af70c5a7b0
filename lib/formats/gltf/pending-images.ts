import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import type { GLTFFileLoader } from "@babylonjs/loaders/glTF/glTFFileLoader.js";
import type { JsonObject } from "../../common/json.js";
import { supplyGltfData } from "../../content/babylon/gltf.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../content-load.js";
import type { SourceFile } from "../content-source.js";
import { formatOf, isPlainImageFormat } from "../format-kinds.js";
import { standIn, undecodableImage } from "../textures/image-files.js";
import { fillImageAsync } from "../textures/image-texture.js";
import { stopBlocking } from "../textures/url-texture.js";
import type { GltfFileUse } from "./file-references.js";
import { supplyFilesAsync } from "./supply-files.js";

/** Under these the loader computes with the pixels of images. So may an extension of the application's own. */
const MAY_READ_PIXELS = /^(?!KHR_|EXT_|MSFT_)|image_based|openpbr|scatter/;

const WHITE = standIn("white");

const uriOf = (index: number) => `pending-${index}.png`;

/** Whether the browser decodes this file, so that it can be put in its textures late. */
export const canBePending = ({ kind, reference }: GltfFileUse): boolean =>
  kind === "texture" && isPlainImageFormat(formatOf(reference));

/**
 * Babylon's loader waits for every image. This gives it a white pixel for each, and puts the real image in the textures
 * later, so that the scene is built and its shaders compile while the images are on their way.
 */
export class PendingImages {
  readonly #images: { readonly use: GltfFileUse; readonly file: Promise<SourceFile | null> }[];
  readonly #mayBeRead: boolean;

  /** Requests the images. */
  constructor(
    { extensionsUsed }: JsonObject,
    uses: readonly GltfFileUse[],
    private readonly load: ContentLoad,
  ) {
    this.#images = uses.map((use) => ({ use, file: load.readOptional(use.reference) }));
    this.#mayBeRead =
      Array.isArray(extensionsUsed) && extensionsUsed.some((name) => MAY_READ_PIXELS.test(String(name)));
  }

  /** Gives the loader its white pixels or, if it may read them, waits to give it the real images. */
  async supplyAsync({ useOpenPBR }: GLTFFileLoader): Promise<void> {
    const awaited = this.#mayBeRead || useOpenPBR ? this.#images.splice(0) : [];
    this.#images.forEach(({ use: { owner } }, at) => {
      owner.uri = uriOf(at);
      supplyGltfData(owner, Promise.resolve(WHITE.bytes));
    });
    await supplyFilesAsync(
      awaited.map(({ use }) => use),
      this.load,
    );
  }

  /** Ends when every image has arrived, and is in the textures that use it. One that is missing stays white. */
  async fillAsync({ container }: SceneContent): Promise<void> {
    const textures = container.textures as Texture[];
    const filling = this.#images.map(async ({ use, file: arriving }, at) => {
      const users = textures.filter(({ url }) => url?.endsWith(uriOf(at)));
      const format = formatOf(use.reference);
      const file = await arriving;
      if (file)
        await Promise.all(users.map((texture) => this.load.mustFinish(this.#fillOneAsync(texture, file, format))));
    });
    await Promise.all(filling);
  }

  async #fillOneAsync(texture: Texture, file: SourceFile, format: string): Promise<void> {
    const blockAgain = stopBlocking(texture);
    if (!(await fillImageAsync(texture, file, format)) && texture.getScene()) {
      this.load.warn(undecodableImage(file.url, this.load.url));
      await fillImageAsync(texture, WHITE, "png");
    }
    blockAgain();
  }
}
