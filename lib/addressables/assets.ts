import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetKey } from "../catalog/catalog-set.js";
import { quote } from "../catalog/names.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { abortable, onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError, messageOf } from "../common/errors.js";
import type { Share } from "../delivery/shared-work.js";
import type { Call } from "./addressables.js";
import { copyPrefab } from "../content/copy-prefab.js";
import { instanceMovers } from "./instance-movers.js";
import { endWith, isLoadedScene, type Owner } from "./lifetimes.js";
import { locateAll, priorityOf, progressReporter, type Keys } from "./requests.js";
import { keyOf, type Runtime } from "./runtime.js";
import { SharedAssets, type Asset } from "./shared-assets.js";
import { warmPrefabAsync } from "../content/warm-up/warm-prefab.js";
import { ProgressSum } from "./progress-sum.js";
import type {
  AssetHandle,
  HoldOptions,
  InstanceOwner,
  KeyListOptions,
  LoadAssetOptions,
  PrefabInstance,
} from "./types.js";

type Options = LoadAssetOptions & KeyListOptions & { readonly willBeCopied?: boolean };

/** An asset and one count on it. */
interface Counted {
  readonly asset: Asset;
  readonly location: ResourceLocation;
  readonly release: () => void;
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

/** Hands out handles and instances, and ends them with their owners. */
export class Assets {
  private readonly shared: SharedAssets;

  constructor(private readonly runtime: Runtime) {
    this.shared = new SharedAssets(runtime);
  }

  /** With `most` at 1, it is an error for the keys to have nothing in common. */
  async loadAsync(call: Call, keys: Keys, host?: Scene | null, options?: Options, most = Infinity) {
    const locations = locateAll(call.catalogs, keys, options).slice(0, most);
    if (most === 1 && locations.length === 0) {
      throw new AddressablesError("UNKNOWN_KEY", "No entry matches this list of keys. Check it, and its mergeMode.");
    }
    if (host) assertLiveHost(host);
    return this.acquireAsync(call, locations, host ?? undefined, host ? [host] : [], options, (counted) =>
      counted.map((each) => this.createHandle(each, host ? [host] : [], options?.holder)),
    );
  }

  async instantiateAsync(call: Call, key: AssetKey, owner: Owner, options?: HoldOptions): Promise<PrefabInstance> {
    const scene = typeof owner === "object" && owner && isLoadedScene(owner) ? owner : undefined;
    const host = scene?.container.scene ?? (owner as Scene);
    assertLiveHost(host);
    const [location] = call.catalogs.require(key);
    if (scene?.signal.aborted) {
      const message = `The scene that was to own ${quote(keyOf(location))} is unloaded. Give a loaded scene, or the host.`;
      throw new AddressablesError("NOT_LOADED", message, { key: keyOf(location) });
    }
    const owners = scene ? [scene, host] : [host];
    const holder = options?.holder ?? (scene?.name ? `instance in ${scene.name}` : "instance");
    return this.acquireAsync(
      call,
      [location],
      host,
      owners,
      { ...options, as: "container", willBeCopied: true },
      ([counted]) => {
        const instance = this.createInstance(counted!, host, scene, holder);
        scene?.welcome?.(instance.rootNodes);
        return instance;
      },
    );
  }

  /** Takes a count on every location, or on none. `handOver` gets them before anything else can run. */
  private async acquireAsync<T>(
    { signal, abort }: Call,
    locations: readonly ResourceLocation[],
    host: Scene | undefined,
    owners: readonly Owner[],
    options: Options | undefined,
    handOver: (counted: Counted[]) => T,
  ): Promise<T> {
    const priority = priorityOf(options, 0);
    const report = progressReporter(options);
    const sum = new ProgressSum(report);
    const shares: Share<Asset>[] = [];
    const releaseAll = () => shares.forEach(({ release }) => release());
    const stops = [onAbort(signal, releaseAll), ...owners.map((owner) => endWith(owner, abort))];
    try {
      const parts = locations.map((location) => ({ location, onProgress: sum.add(location) }));
      for (const { location, onProgress } of parts) {
        throwIfAborted(signal);
        shares.push(this.shared.join(location, host, options?.as, { priority, onProgress }));
      }
      throwIfAborted(signal);
      const assets = await Promise.all(shares.map(({ result }) => result));
      if (options?.willBeCopied) await abortable(warmPrefabAsync(assets[0]!.content!), signal);
      const loadedBytes = assets.reduce((total, { bytes }) => total + bytes, 0);
      report({ fraction: 1, loadedBytes, totalBytes: loadedBytes }, true);
      throwIfAborted(signal);
      return handOver(assets.map((asset, at) => ({ asset, location: locations[at]!, release: shares[at]!.release })));
    } catch (error) {
      releaseAll();
      throw error;
    } finally {
      for (const stop of stops) stop();
    }
  }

  /** Lists a count in `inspect()` and ties it to its owners. `free` runs once, before the count is given back. */
  private hold({ asset, location, release }: Counted, owners: readonly Owner[], holder: string, free: () => void) {
    const { holds } = this.runtime;
    const end = () => {
      if (!holds.delete(hold)) return;
      for (const stop of stops) stop();
      try {
        free();
      } finally {
        release();
      }
    };
    const hold = { id: asset, location, type: asset.type, bytes: asset.bytes, holder, release: end };
    holds.add(hold);
    const stops = owners.map((owner) => endWith(owner, end));
    return end;
  }

  private createHandle(counted: Counted, owners: readonly Owner[], holder = "handle"): AssetHandle {
    return new Handle(counted.asset.value, counted.location, (free) => this.hold(counted, owners, holder, free));
  }

  private createInstance(
    counted: Counted,
    host: Scene,
    scene: InstanceOwner | undefined,
    holder: string,
  ): PrefabInstance {
    const { dispose, ...parts } = copyOf(counted);
    const instance = { ...parts, location: counted.location, isReleased: false };
    let leaveScene: (() => void) | undefined;
    const release = this.hold(counted, [host], holder, () => {
      instance.isReleased = true;
      leaveScene?.();
      dispose();
    });
    const moveTo = (owner: InstanceOwner | undefined) => {
      leaveScene?.();
      leaveScene = owner && endWith(owner, release);
    };
    moveTo(scene);
    for (const root of parts.rootNodes) instanceMovers.set(root, moveTo);
    return Object.assign(instance, { release, dispose: release });
  }
}

function copyOf({ asset, location }: Counted) {
  try {
    return copyPrefab(asset.content!);
  } catch (cause) {
    const { url } = location;
    const message = `${url} cannot be copied (${messageOf(cause)}). Load it as an additive scene instead.`;
    throw new AddressablesError("INVALID_SCENE", message, { key: keyOf(location), url, cause });
  }
}

/** Once released, it refers to nothing that was loaded, so a forgotten handle costs no memory. */
class Handle implements AssetHandle {
  #held: { readonly value: unknown; readonly end: () => void } | undefined;

  constructor(
    value: unknown,
    readonly location: ResourceLocation,
    hold: (onEnd: () => void) => () => void,
  ) {
    this.#held = { value, end: hold(() => (this.#held = undefined)) };
  }

  get result(): unknown {
    if (this.#held) return this.#held.value;
    const { url } = this.location;
    const key = keyOf(this.location);
    throw new AddressablesError("DISPOSED", `This handle to ${quote(key)} is released. Load it again.`, { key, url });
  }

  get isReleased(): boolean {
    return !this.#held;
  }

  release(): void {
    this.#held?.end();
  }

  dispose(): void {
    this.release();
  }
}
