import type { AudioEngineV2 } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { quote } from "../catalog/names.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { onAbort } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import { LivePriority } from "../common/live-priority.js";
import { decodeText } from "../common/text.js";
import { hasProblemListener, problemListenerOf } from "../content/host/host-state.js";
import type { SceneContent } from "../content/lifecycle/scene-content.js";
import { guardBorrowersOf } from "../content/ownership/borrowing.js";
import { type Share, SharedWork, type WorkContext } from "../delivery/shared-work.js";
import type { SourceFile } from "../formats/content-source.js";
import { isSceneFormat } from "../formats/custom-formats.js";
import { isTextureFormat } from "../formats/format-kinds.js";
import { keyOf, type LoadProgress } from "./requests.js";
import type { Runtime } from "./runtime.js";
import { audioEngineOr, decodeSoundAsync } from "./sounds.js";
import type { AssetType } from "./types.js";

/** Assets load while the game is being played, so building them takes little of each frame. */
export const assetBudgetMs = (): number => 8;
const TYPES: readonly AssetType[] = ["container", "texture", "json", "text", "bytes", "sound"];
const TEXT_FORMATS = /^(?:txt|text|md|csv|tsv|xml|html?|css|ya?ml|toml|ini|glsl|wgsl|fx|vert|frag|srt|vtt)$/;

export interface Asset {
  /** Tells it from every other asset, also from another edition of itself. */
  readonly id: string;
  readonly location: ResourceLocation;
  /** Makes it the edition that later calls get. */
  readonly makeCurrent: () => void;
  readonly type: AssetType;
  /** What a handle gives. For bytes and sounds, it is what each handle's own is made from. */
  readonly value: unknown;
  /** The size of its files. */
  readonly bytes: number;
  readonly content?: SceneContent;
  /** What a prefab was loaded without. */
  readonly warnings?: readonly AddressablesError[];
  /** For a prefab or a texture: the files that it can be built from again. */
  readonly fileIds?: readonly string[];
}

type Built = Omit<Asset, "id" | "location" | "makeCurrent">;

interface Freeable {
  readonly onDisposeObservable: { add(listener: () => void): unknown };
  dispose(): void;
}

function typeFor(format: string): AssetType {
  if (isSceneFormat(format)) return "container";
  if (isTextureFormat(format)) return "texture";
  return format === "json" ? "json" : TEXT_FORMATS.test(format) ? "text" : "bytes";
}

/**
 * One asset for each location, type and host. It is freed when its last share is released. A restart builds a new
 * edition beside the one in use, which stays the current one until the restarted scene enters.
 */
export class SharedAssets {
  private readonly work = new SharedWork<Asset, LoadProgress>();
  private readonly numbers = new WeakMap<object, number>();
  private readonly editions = new Map<string, number>();
  private nextNumber = 0;

  constructor(private readonly runtime: Runtime) {}

  /** @param replaced Given for a listed asset: those that will not do, so that it gets the next edition. */
  join(
    location: ResourceLocation,
    host: Scene | undefined,
    wanted: AssetType | undefined,
    waiter: { priority: LivePriority; onProgress: (progress: LoadProgress) => void },
    replaced?: readonly Asset[],
  ): Share<Asset> {
    const type = wanted ?? typeFor(location.format);
    const key = keyOf(location);
    const refuse = (problem: string) =>
      new AddressablesError("INVALID_ARGUMENT", `${quote(key)} ${problem}`, { key, url: location.url });
    if (!TYPES.includes(type)) throw refuse(`cannot be loaded as ${String(type)}. The types are ${TYPES.join(", ")}.`);
    if (type === "container" && !isSceneFormat(location.format)) {
      throw refuse(`has the format "${location.format}", which is not a scene's. Set the entry's "format".`);
    }
    const needsHost = type === "container" || type === "texture";
    if (needsHost && !host) throw refuse(`is a ${type}, which needs a host. Pass your Babylon Scene after the key.`);
    const audioEngine = type === "sound" ? audioEngineOr(this.runtime.audioEngine) : null;
    if (type === "sound" && !audioEngine) {
      throw refuse(
        "is a sound, which needs an audio engine. Await Babylon's CreateAudioEngineAsync() before loading it.",
      );
    }
    const madeIn = needsHost ? host : audioEngine;
    const name = `${this.numberOf(location)} ${type} ${madeIn ? this.numberOf(madeIn) : ""}`;
    let edition = this.editions.get(name) ?? 0;
    if (replaced?.some(({ id }) => id === `${name} ${edition}`)) edition++;
    const id = `${name} ${edition}`;
    return this.work.join(id, waiter, async (context) => {
      const { signal } = context;
      const asset = await (type === "container"
        ? this.buildAsync(location, host!, !!replaced, context)
        : this.readAsync(location, type, madeIn, context));
      const disposable: Freeable | undefined =
        asset.content ?? (type === "texture" ? (asset.value as BaseTexture) : undefined);
      // The application may dispose it. The next caller then gets a new one.
      disposable?.onDisposeObservable.add(() => void (signal.aborted || this.work.byId.delete(id)));
      onAbort(signal, () => disposable?.dispose());
      if (disposable) onAbort(signal, guardBorrowersOf(host!));
      return { ...asset, id, location, makeCurrent: this.makeCurrent.bind(this, name, edition) };
    });
  }

  /** Takes one more count on an asset that is held. Returns the function that gives it back. */
  retain(asset: Asset): () => void {
    return this.work.join(asset.id, { priority: new LivePriority() }, () => Promise.resolve(asset)).release;
  }

  private makeCurrent(name: string, edition: number): void {
    if (edition > (this.editions.get(name) ?? 0)) this.editions.set(name, edition);
  }

  private numberOf(item: object): number {
    if (!this.numbers.has(item)) this.numbers.set(item, this.nextNumber++);
    return this.numbers.get(item)!;
  }

  private async buildAsync(
    location: ResourceLocation,
    host: Scene,
    isListed: boolean,
    context: WorkContext<LoadProgress>,
  ): Promise<Built> {
    const { signal, priority, report } = context;
    const warnings: AddressablesError[] = [];
    const { content, bytes, fileIds } = await this.runtime.pipeline.buildAsync(location, host, {
      key: keyOf(location),
      signal,
      priority,
      strict: problemListenerOf(host).isStrict,
      budgetMs: assetBudgetMs,
      holdsFiles: isListed,
      onProgress: report,
      onWarning: (warning, isAdvice) => {
        if (!isAdvice) warnings.push(warning);
        this.warn(host, warning);
      },
      onLateWarning: (warning) => this.warn(host, warning),
    });
    return { type: "container", value: content.container, bytes, content, warnings, fileIds };
  }

  /** The host's scene manager hears of a prefab's warnings as it does of a scene's. It also logs them. */
  private warn(host: Scene, warning: AddressablesError): void {
    if (!hasProblemListener(host)) return this.runtime.warn(warning);
    this.runtime.notifyOf(warning);
    problemListenerOf(host).warn(warning);
  }

  private readAsync(
    location: ResourceLocation,
    type: AssetType,
    madeIn: Scene | AudioEngineV2 | null | undefined,
    context: WorkContext<LoadProgress>,
  ) {
    const { signal, priority, report } = context;
    // Fetched beside the file, and not after it.
    const textureLoader = type === "texture" ? importAsync(() => import("../formats/load-texture.js")) : undefined;
    textureLoader?.catch(() => {});
    const convertAsync = async (file: SourceFile) => {
      if (textureLoader)
        return (await textureLoader).loadTextureAsync(file, file.format ?? location.format, madeIn as Scene, signal);
      if (type === "sound") return decodeSoundAsync(file, madeIn as AudioEngineV2);
      if (type === "bytes") return file.bytes;
      return type === "text" ? decodeText(file.bytes) : this.runtime.pipeline.parseJson(file);
    };
    return this.runtime.pipeline.readAsync(
      location,
      type,
      { signal, priority, onProgress: report },
      async (file): Promise<Built> => {
        return { type, value: await convertAsync(file), bytes: file.bytes.length, fileIds: textureLoader && [file.id] };
      },
    );
  }
}
