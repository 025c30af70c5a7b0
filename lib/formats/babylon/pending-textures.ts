import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { AddressablesError } from "../../common/errors.js";
import type { ContentLoad } from "../content-load.js";
import type { SourceFile } from "../content-source.js";
import { formatOf, isPlainImageFormat } from "../format-kinds.js";
import type { SceneContent } from "../scene-content.js";
import { standIn } from "../textures/image-files.js";
import { fillImageAsync, NO_IMAGE } from "../textures/image-texture.js";
import { fillFromUrlAsync, leaveEmpty, setBlocking } from "../textures/url-texture.js";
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
  private readonly decisive: Promise<unknown>[] = [];
  private readonly all: Promise<unknown>[] = [];
  private readonly empty = new Set<BaseTexture>();
  private filled = 0;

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
      // With this, Babylon would take whichever GPU texture has the number, and not count the use.
      owner.internalTextureUniqueId = undefined;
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

  /** Ends when the textures that have a say in which shader a material needs are decoded. */
  whenDecisiveAsync(): Promise<unknown> {
    return Promise.all(this.decisive);
  }

  /** Ends when all are, and when every file that the scene names has arrived, used or not. */
  whenAllAsync(): Promise<unknown> {
    return this.load.alongside(Promise.all([...this.all, ...this.files.values()]));
  }

  /** Whether a cube's file was missing or damaged. */
  isEmpty(texture: BaseTexture): boolean {
    return this.empty.has(texture);
  }

  private awaitImage(texture: Texture, reference: string): void {
    const format = formatOf(reference) || "png";
    const { isBlocking } = texture;
    // Its material can then choose and compile a shader without it.
    texture.isBlocking = false;
    const fill = async () => {
      const file = await this.files.get(reference);
      const isDecoded = await this.load.mustFinish(fillImageAsync(texture, file ?? NO_IMAGE, file ? format : "png"));
      texture.isBlocking = isBlocking && isDecoded;
      if (file && !isDecoded) this.warnUndecodable(file.url);
    };
    this.track(fill(), !isPlainImageFormat(format));
  }

  private awaitByUrl(texture: BaseTexture, use: FileUse): void {
    const { load } = this;
    const { isBlocking } = texture;
    leaveEmpty(texture);
    const fill = async () => {
      const files = await Promise.all(use.references.map(async (reference) => this.files.get(reference)));
      if (files.every((file) => !!file)) {
        if (load.isHeadless) return;
        const filling = fillFromUrlAsync(texture, files, extensionOf(use), !!use.owner.prefiltered);
        if (await load.mustFinish(filling)) return setBlocking(texture, isBlocking);
        this.warnUndecodable(files[0]!.url);
      }
      this.empty.add(texture);
      if (texture.isReadyOrNotBlocking() || !texture.isCube || load.isHeadless) return;
      await load.mustFinish(fillFromUrlAsync(texture, Array<SourceFile>(6).fill(standIn("black")), "png"));
    };
    this.track(fill(), true);
  }

  private awaitEmbedded(texture: BaseTexture): void {
    if (this.load.isHeadless && texture.isCube) return leaveEmpty(texture);
    texture.delayLoad();
    const decoding = this.load.mustFinish(whenDecodedAsync(texture)).then((isDecoded) => {
      if (!isDecoded) this.load.warn(`the texture "${texture.name.slice(0, 80)}" cannot be decoded.`);
    });
    this.track(decoding, false);
  }

  private track(filling: Promise<void>, isDecisive: boolean): void {
    const reported = this.load.alongside(
      filling.then(() => this.load.report("decode", ++this.filled / this.all.length)),
    );
    this.all.push(reported);
    if (isDecisive) this.decisive.push(reported);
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
