import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { withOverride } from "../../common/override.js";
import { isCachedByBabylon } from "../../content/babylon/host-lists.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ContentLoad } from "../content-load.js";
import type { SourceFile } from "../content-source.js";
import { formatOf, isPlainImageFormat } from "../format-kinds.js";
import { undecodableImage } from "../textures/image-files.js";
import { fillImageAsync, NO_IMAGE } from "../textures/image-texture.js";
import { fillFromUrlAsync, leaveEmpty, stopBlocking } from "../textures/url-texture.js";
import { whenDecodedAsync } from "../textures/when-decoded.js";
import type { FileUse } from "./file-references.js";
import { chooseReferenceAsync, serializedUrlOf } from "./serialized-urls.js";

const DELAYED = 4;

/**
 * Lets Babylon make a file's textures empty, and fills each when its download arrives. So Babylon requests nothing
 * itself, names stay as authored, and the scene is built and compiled while images are still on their way.
 */
export class PendingTextures {
  /** By the URL that Babylon makes the texture with. */
  private readonly files = new Map<string, Promise<SourceFile | null>>();
  private readonly chosenReferences = new Map<string, Promise<string>>();
  /** The names of the textures whose images a build has taken out of the file, by the URL that they have instead. */
  private readonly authoredNames = new Map<string, string>();
  private readonly byMarker = new Map<string, { use: FileUse; name: unknown }>();
  private readonly all: Promise<unknown>[] = [];
  private readonly empty = new Set<BaseTexture>();
  private filled = 0;
  private folderUrl = "";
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
      const url = serializedUrlOf(use);
      if (url) this.requestEither(url, references[0]!);
      else for (const reference of references) this.request(reference, reference);
      if (typeof owner.authoredName === "string") this.authoredNames.set(references[0]!, owner.authoredName);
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
    const urls = new Map<BaseTexture, string>();
    const observer = content.host.getEngine().onBeforeTextureInitObservable.add((texture) => {
      const { url } = texture;
      if (!url || isCachedByBabylon(texture)) return;
      urls.set(texture, url);
      if (this.folderUrl && url.startsWith(this.folderUrl)) this.request(url, url.slice(this.folderUrl.length));
      if (this.files.has(url)) texture.url = null;
    });
    try {
      slice();
    } finally {
      observer.remove();
    }
    // What a material plugin makes for all materials is the host's, and so not in the container.
    for (const texture of new Set([...textures.slice(before), ...urls.keys()])) {
      const url = urls.get(texture);
      const marked = this.byMarker.get((texture as Texture).url ?? "");
      if (url && this.files.has(url)) this.awaitImage(texture as Texture, url);
      else if (marked) this.awaitByUrl(Object.assign(texture, { name: marked.name }), marked.use);
      else if (texture.delayLoadState === DELAYED) this.awaitEmbedded(texture, url);
    }
  }

  /** Gives the root URL for the application's parsers. From now on, an image under it is read as the file's are. */
  openFolder(): string {
    return (this.folderUrl = this.load.url.replace(/[^/?#]*([?#].*)?$/, ""));
  }

  /** Ends when all are decoded, and when every file that the scene names has arrived, used or not. */
  whenAllAsync(): Promise<unknown> {
    return this.load.alongside(Promise.all([...this.all, ...this.files.values()]));
  }

  /** Whether a cube's file was missing or damaged. */
  isEmpty(texture: BaseTexture): boolean {
    return this.empty.has(texture);
  }

  private request(url: string, reference: string): void {
    if (!this.files.has(url)) this.files.set(url, this.load.readOptional(reference));
  }

  private requestEither(url: string, name: string): void {
    if (this.files.has(url)) return;
    const choosing = chooseReferenceAsync(url, name, this.load);
    this.chosenReferences.set(url, choosing);
    this.files.set(url, this.load.alongside(choosing.then((reference) => this.load.readOptional(reference))));
  }

  private awaitImage(texture: Texture, url: string): void {
    texture.name = this.authoredNames.get(url) ?? texture.name;
    this.track(texture, async () => {
      const file = await this.files.get(url);
      const format = file?.format ?? (formatOf((await this.chosenReferences.get(url)) ?? url) || "png");
      this.mayChangeShaders ||= !isPlainImageFormat(format);
      const isDecoded = await this.load.mustFinish(fillImageAsync(texture, file ?? NO_IMAGE, file ? format : "png"));
      if (file && !isDecoded) this.load.warn(undecodableImage(file.url, this.load.url));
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
      if (!isDecoded) load.warn(undecodableImage(files[0]!.url, load.url));
      return isDecoded;
    });
  }

  /** @param madeWith An image's data URL. Babylon has since replaced it with the file's `url`, which can be anything. */
  private awaitEmbedded(texture: BaseTexture, madeWith: string | undefined): void {
    if (this.load.isHeadless && texture.isCube) return leaveEmpty(texture);
    withOverride(texture, madeWith ? { url: madeWith } : {}, () => texture.delayLoad());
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
}

function extensionOf({ owner, references }: FileUse): string {
  if (owner.customType === "BABYLON.ColorGradingTexture") return "3dl";
  const forced = typeof owner.forcedExtension === "string" && formatOf(owner.forcedExtension);
  return forced || formatOf(references[0]!) || "jpg";
}
