import { cleanCacheAsync, clearCacheAsync } from "../delivery/cache-upkeep.js";
import { Assets } from "./assets.js";
import { Downloads } from "./downloads.js";
import type { Runtime } from "./runtime.js";
import { Updates } from "./updates.js";

/** All of `Addressables` beyond loading scenes. It is one lazy chunk, so having any of it offline is having all. */
export class Features {
  readonly assets: Assets;
  readonly downloads: Downloads;
  readonly updates: Updates;

  constructor(private readonly runtime: Runtime) {
    this.assets = new Assets(runtime);
    this.downloads = new Downloads(runtime);
    this.updates = new Updates(runtime);
  }

  async clearAsync(): Promise<void> {
    const { cache } = this.runtime.delivery;
    if (cache) await clearCacheAsync(cache);
  }

  async cleanAsync(): Promise<void> {
    const { delivery, current } = this.runtime;
    if (delivery.cache) await cleanCacheAsync(delivery.cache, current.catalogs);
  }
}
