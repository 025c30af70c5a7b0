import type { LoadProgress } from "./requests.js";

/** The progress of several assets as one. Their weights are fixed beforehand, so it cannot fall. */
export class ProgressSum {
  private weight = 0;
  private weightedFraction = 0;
  private loadedBytes = 0;
  private totalBytes = 0;

  constructor(private readonly onProgress: (progress: LoadProgress) => void) {}

  /** Returns the listener for one asset's progress. Assets whose size no catalog states weigh the same. */
  add(statedBytes: number): (progress: LoadProgress) => void {
    const weight = statedBytes || 1;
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
