import type { ResourceLocation } from "../catalog/resource-location.js";
import { listedFiles, type LoadProgress } from "./requests.js";

/** The size of an asset's files where the catalog states it, and otherwise the same for all. */
function weightOf(location: ResourceLocation): number {
  return listedFiles(location).reduce((sum, { size }) => sum + (size ?? 0), 0) || 1;
}

/** The progress of several assets as one. Their weights are fixed beforehand, so it cannot fall. */
export class ProgressSum {
  private weight = 0;
  private weightedFraction = 0;
  private loadedBytes = 0;
  private totalBytes = 0;

  constructor(private readonly onProgress: (progress: LoadProgress) => void) {}

  /** Returns the listener for one asset's progress. */
  add(location: ResourceLocation): (progress: LoadProgress) => void {
    const weight = weightOf(location);
    let last: LoadProgress = { fraction: 0, loadedBytes: 0, totalBytes: weight };
    this.weight += weight;
    this.totalBytes += weight;
    return (progress) => {
      this.weightedFraction += weight * (progress.fraction - last.fraction);
      this.loadedBytes += progress.loadedBytes - last.loadedBytes;
      this.totalBytes += progress.totalBytes - last.totalBytes;
      last = progress;
      const { loadedBytes, totalBytes } = this;
      this.onProgress({ fraction: this.weightedFraction / this.weight, loadedBytes, totalBytes });
    };
  }
}
