import type { StaticSound } from "@babylonjs/core/AudioV2/abstractAudio/staticSound.js";
import type { StaticSoundBuffer } from "@babylonjs/core/AudioV2/abstractAudio/staticSoundBuffer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetKey } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { abortable, onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import type { LivePriority } from "../common/live-priority.js";
import { assertParentIn, type CopyOptions } from "../content/copying/copy-options.js";
import { problemListenerOf } from "../content/host/host-state.js";
import { applicationOf } from "../content/ownership/application.js";
import type { Owner } from "../content/ownership/owner.js";
import { warmPrefabAsync } from "../content/warm-up/warm-prefab.js";
import type { Share } from "../delivery/shared-work.js";
import { type Counted, hold } from "./counted.js";
import { Handle } from "./handle.js";
import { instantiate, ownerOfInstance } from "./instances.js";
import { ListedAsset } from "./listed-asset.js";
import { ProgressSum } from "./progress-sum.js";
import { keyOf, type Keys, type LoadProgress, locateAll, priorityOf, progressReporter } from "./requests.js";
import type { Call, Runtime } from "./runtime.js";
import { type Asset, assetBudgetMs, SharedAssets } from "./shared-assets.js";
import { createSoundAsync } from "./sounds.js";
import type {
  AssetHandle,
  AssetType,
  HoldOptions,
  InstanceOwner,
  InstantiateOptions,
  KeyListOptions,
  LoadAssetOptions,
} from "./types.js";

export interface ListedAssetRequest {
  readonly host: Scene;
  readonly as: AssetType | undefined;
  readonly holder: string;
  readonly priority: LivePriority;
  readonly onProgress: (progress: LoadProgress) => void;
  /** What a restart builds again. */
  readonly replaced: readonly Asset[];
}

interface Acquisition {
  readonly locations: readonly ResourceLocation[];
  readonly host: Scene | undefined;
  /** If this ends first, the call is cancelled. */
  readonly owner: Owner | undefined;
  readonly options: LoadAssetOptions | undefined;
  readonly copyOptions?: CopyOptions;
  /** In place of the fixed one of `options`. */
  readonly priority?: LivePriority;
  readonly replaced?: readonly Asset[];
}

function assertLiveHost(host: Scene): void {
  if (typeof host?.getEngine !== "function") {
    throw new AddressablesError(
      "INVALID_ARGUMENT",
      "The host must be a Babylon Scene, or for an instance a LoadedScene. Options come after it.",
    );
  }
  if (host.isDisposed) throw new AddressablesError("DISPOSED", "The host is disposed. Load into one that is not.");
}

const isInstanceOwner = (owner: Scene | InstanceOwner): owner is InstanceOwner => "container" in Object(owner);

/** Hands out handles and instances, and ends them with their owners. */
export class Assets {
  private readonly shared: SharedAssets;

  constructor(private readonly runtime: Runtime) {
    this.shared = new SharedAssets(runtime);
  }

  async loadOneAsync(call: Call, keys: Keys, host?: Scene | null, options?: LoadAssetOptions & KeyListOptions) {
    const [first] = locateAll(call.catalogs, keys, options);
    if (!first) {
      throw new AddressablesError("UNKNOWN_KEY", "No entry matches this list of keys. Check it, and its mergeMode.");
    }
    const [handle] = await this.loadAsync(call, [first], host ?? undefined, options);
    return handle!;
  }

  loadAllAsync(call: Call, keys: Keys, host?: Scene | null, options?: LoadAssetOptions & KeyListOptions) {
    return this.loadAsync(call, locateAll(call.catalogs, keys, options), host ?? undefined, options);
  }

  async instantiateAsync(call: Call, key: AssetKey, given: Scene | InstanceOwner, options: InstantiateOptions) {
    const scene = isInstanceOwner(given) ? given : undefined;
    const host = scene?.container.scene ?? (given as Scene);
    assertLiveHost(host);
    assertParentIn(host, options);
    const [location] = call.catalogs.require(key);
    const owner = ownerOfInstance(host, scene, location);
    const acquisition = { locations: [location], host, owner, copyOptions: options };
    return this.acquireAsync(call, { ...acquisition, options: { ...options, as: "container" } }, ([counted]) =>
      instantiate(this.runtime, counted!, scene, options),
    );
  }

  /** Loads an asset for a defined scene, which then owns the handle. */
  loadListedAsync(call: Call, location: ResourceLocation, request: ListedAssetRequest): Promise<ListedAsset> {
    const { host, as, holder, priority, replaced } = request;
    const onProgress: HoldOptions["onProgress"] = (fraction, bytes) => request.onProgress({ fraction, ...bytes });
    const acquisition = { locations: [location], host, owner: undefined, options: { as, onProgress }, priority };
    const list = ([counted]: Counted[]) => {
      // A sound is of the audio engine, and can be kept beyond the host.
      const handle = this.createHandle(counted!, counted!.sound ? undefined : applicationOf(host), holder);
      return new ListedAsset(this.runtime, this.shared, counted!.asset, handle);
    };
    return this.acquireAsync(call, { ...acquisition, replaced }, list).catch((error: AddressablesError) => {
      // A prefab that a handle loaded first has no held files. A used one is better than no restart.
      const hasUsed = replaced.some((asset) => asset.location === location && asset.content?.host === host);
      if (error.code !== "DOWNLOAD_FAILED" || !hasUsed) throw error;
      return this.acquireAsync(call, { ...acquisition, replaced: [] }, list);
    });
  }

  private loadAsync(call: Call, locations: ResourceLocation[], host: Scene | undefined, options?: LoadAssetOptions) {
    if (host) assertLiveHost(host);
    const owner = host && applicationOf(host);
    return this.acquireAsync(call, { locations, host, owner, options }, (counted) =>
      counted.map((each) => this.createHandle(each, owner, options?.holder)),
    );
  }

  /** Takes a count on every location, or on none. `handOver` gets them before anything else can run. */
  private async acquireAsync<T>(
    { signal, abort }: Call,
    { locations, host, owner, options, copyOptions, replaced, priority = priorityOf(options, 0) }: Acquisition,
    handOver: (counted: Counted[]) => T,
  ): Promise<T> {
    const report = progressReporter(options);
    const sum = new ProgressSum(report);
    const shares: Share<Asset>[] = [];
    const sounds = new Map<number, StaticSound>();
    const releaseAll = () => {
      for (const sound of sounds.values()) sound.dispose();
      sounds.clear();
      for (const { release } of shares) release();
    };
    const stopListening = onAbort(signal, releaseAll);
    owner?.own(abort);
    try {
      const parts = locations.map((location) => ({
        location,
        onProgress: sum.add(this.runtime.pipeline.statedBytesOf(location, host)),
      }));
      for (const { location, onProgress } of parts) {
        throwIfAborted(signal);
        shares.push(this.shared.join(location, host, options?.as, { priority, onProgress }, replaced));
      }
      throwIfAborted(signal);
      const assets = await Promise.all(shares.map(({ result }) => result));
      // An asset can be older than the host's strict manager.
      const [warning] = assets.flatMap(({ warnings = [] }) => warnings);
      if (warning && host && problemListenerOf(host).isStrict) throw warning;
      const omitsLights = !!copyOptions?.omit?.includes("lights");
      if (copyOptions) await abortable(warmPrefabAsync(assets[0]!.content!, assetBudgetMs, omitsLights), signal);
      for (const [at, { type, value }] of assets.entries()) {
        if (type === "sound") sounds.set(at, await createSoundAsync(keyOf(locations[at]!), value as StaticSoundBuffer));
      }
      const loadedBytes = assets.reduce((total, { bytes }) => total + bytes, 0);
      report({ fraction: 1, loadedBytes, totalBytes: loadedBytes }, true);
      throwIfAborted(signal);
      return handOver(
        assets.map((asset, at) => ({
          asset,
          location: locations[at]!,
          release: shares[at]!.release,
          sound: sounds.get(at),
        })),
      );
    } catch (error) {
      releaseAll();
      throw error;
    } finally {
      stopListening();
      owner?.disown(abort);
    }
  }

  private createHandle(counted: Counted, owner: Owner | undefined, holder = "handle"): AssetHandle {
    const { asset, sound } = counted;
    // Babylon's audio functions empty a buffer that they are given, and the cache has the same bytes.
    const value = sound ?? (asset.type === "bytes" ? (asset.value as Uint8Array).slice() : asset.value);
    return new Handle(value, counted.location, (handle, onEnd) => {
      const end = hold(this.runtime, counted, holder, handle, () => {
        owner?.disown(end);
        onEnd();
        if (sound?.engine.sounds.includes(sound)) sound.dispose();
      });
      owner?.own(end);
      return end;
    });
  }
}
