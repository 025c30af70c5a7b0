import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { AddressablesError } from "../../common/errors.js";
import type { SceneContent } from "../../content/scene-content.js";
import type { ContentLoad } from "../content-load.js";
import type { SourceFile } from "../content-source.js";
import { formatOf, isPlainImageFormat } from "../format-kinds.js";
import { fillImageAsync, NO_IMAGE } from "../textures/image-texture.js";
import { fillFromUrlAsync, leaveEmpty, stopBlocking } from "../textures/url-texture.js";
import { whenDecodedAsync } from "../textures/when-decoded.js";
import type { FileUse } from "./file-references.js";

const DELAYED = 4;

/**
 * Lets Babylon make a file's textures empty, and fills each when its download arrives. So Babylon requests nothing
 * itself, names stay as authored, and the scene is built and compiled while images are still on their way.
 */
export class PendingTextures {
  private readonly files = new Map<string, Promise<SourceFile | null>>();
  private readonly byMarker = new Map<string, { use: FileUse; name: unknown }>();
  private readonly all: Promise<unknown>[] = [];
  private readonly empty = new Set<BaseTexture>();
  private filled = 0;
  /** Whether a texture is of a kind whose content has a say in the choice of a shader. Plain images have none. */
  mayChangeShaders = false;

  /** Requests every texture file. */
  constructor(
    uses: readonly FileUse[],
    private readonly load: ContentLoad,
  ) {
    for (const use of uses) {
      const { kind, owner, references } = use;
      if (kind !== "image" && kind !== "cube" && kind !== "table") continue;
      for (const reference of references)
        if (!this.files.has(reference)) this.files.set(reference, load.readOptional(reference));
      if (kind === "image") continue;
      // These have no hook at their creation, so a mark in place of the URL leads back to them.
      const marker = `pending-${this.byMarker.size}.${extensionOf(use)}`;
      this.byMarker.set(marker, { use, name: owner.name ?? owner.url });
      Object.assign(owner, { name: marker, url: marker });
    }
  }

  /** Runs a slice of the build, and takes over the textures that it makes. */
  intercept(content: SceneContent, slice: () => void): void {
    const { textures } = content.container;
    const before = textures.length;
    const images = new Map<BaseTexture, string>();
    const observer = content.host.getEngine().onBeforeTextureInitObservable.add((texture) => {
      if (!texture.url || !this.files.has(texture.url)) return;
      images.set(texture, texture.url);
      texture.url = null;
    });
    try {
      slice();
    } finally {
      observer.remove();
    }
    for (const texture of textures.slice(before)) {
      const reference = images.get(texture);
      const marked = this.byMarker.get((texture as Texture).url ?? "");
      if (reference !== undefined) this.awaitImage(texture as Texture, reference);
      else if (marked) this.awaitByUrl(Object.assign(texture, { name: marked.name }), marked.use);
      else if (texture.delayLoadState === DELAYED) this.awaitEmbedded(texture);
    }
  }

  /** Ends when all are decoded, and when every file that the scene names has arrived, used or not. */
  whenAllAsync(): Promise<unknown> {
    return this.load.alongside(Promise.all([...this.all, ...this.files.values()]));
  }

  /** Whether a cube's file was missing or damaged. */
  isEmpty(texture: BaseTexture): boolean {
    return this.empty.has(texture);
  }

  private awaitImage(texture: Texture, reference: string): void {
    const format = formatOf(reference) || "png";
    this.mayChangeShaders ||= !isPlainImageFormat(format);
    this.track(texture, async () => {
      const file = await this.files.get(reference);
      const isDecoded = await this.load.mustFinish(fillImageAsync(texture, file ?? NO_IMAGE, file ? format : "png"));
      if (file && !isDecoded) this.warnUndecodable(file.url);
      return isDecoded;
    });
  }

  private awaitByUrl(texture: BaseTexture, use: FileUse): void {
    const { load } = this;
    this.mayChangeShaders = true;
    leaveEmpty(texture);
    this.track(texture, async () => {
      const files = await Promise.all(use.references.map(async (reference) => this.files.get(reference)));
      if (!files.every((file) => !!file)) return false;
      if (load.isHeadless) return true;
      const isDecoded = await load.mustFinish(
        fillFromUrlAsync(texture, files, extensionOf(use), !!use.owner.prefiltered),
      );
      if (!isDecoded) this.warnUndecodable(files[0]!.url);
      return isDecoded;
    });
  }

  private awaitEmbedded(texture: BaseTexture): void {
    if (this.load.isHeadless && texture.isCube) return leaveEmpty(texture);
    texture.delayLoad();
    this.track(texture, async () => {
      const isDecoded = await this.load.mustFinish(whenDecodedAsync(texture));
      if (!isDecoded) this.load.warn(`the texture "${texture.name.slice(0, 80)}" cannot be decoded.`);
      return isDecoded;
    });
  }

  /** Until a texture is filled, and for good if it never is, its material compiles and draws without it. */
  private track(texture: BaseTexture, fillAsync: () => Promise<boolean>): void {
    const blockAgain = stopBlocking(texture);
    const filling = fillAsync().then((isFilled) => {
      if (isFilled) blockAgain();
      else this.empty.add(texture);
      this.load.report("decode", ++this.filled / this.all.length);
    });
    this.all.push(this.load.alongside(filling));
  }

  private warnUndecodable(url: string): void {
    const message = `${url} cannot be decoded, so ${this.load.url} loads without it. Export the texture again.`;
    this.load.warn(new AddressablesError("INVALID_SCENE", message, { url }));
  }
}

function extensionOf({ owner, references }: FileUse): string {
  if (owner.customType === "BABYLON.ColorGradingTexture") return "3dl";
  const forced = typeof owner.forcedExtension === "string" && formatOf(owner.forcedExtension);
  return forced || formatOf(references[0]!) || "jpg";
}
