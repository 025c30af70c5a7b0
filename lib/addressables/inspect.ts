import { keyOf } from "./requests.js";
import type { Runtime } from "./runtime.js";
import type { InspectedAsset, Inspection } from "./types.js";

export function inspect({ catalogs, holds, delivery }: Runtime): Inspection {
  const assets = new Map<object, InspectedAsset & { count: number; holders: string[] }>();
  for (const { id, location, type, bytes, holder } of holds) {
    const asset = assets.get(id) ?? { key: keyOf(location), url: location.url, type, bytes, count: 0, holders: [] };
    asset.count = asset.holders.push(holder);
    assets.set(id, asset);
  }
  return {
    catalogs: catalogs.all.map(({ origin, addresses }) => ({
      url: origin.url ?? null,
      entryCount: addresses.size,
    })),
    assets: [...assets.values()],
    downloads: [...delivery.files.byId.values()].flatMap(({ progress, priority }) =>
      progress ? { url: progress.url, loadedBytes: progress.loaded, priority: priority.value } : [],
    ),
    memoryCacheBytes: delivery.cache?.memoryBytes ?? 0,
  };
}
