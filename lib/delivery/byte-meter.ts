import type { FileProgress } from "./network.js";

/** What gzip typically makes of scene files. */
const COMPRESSION_RATIO = 3.5;
const TYPICAL_FILE_BYTES = 2 ** 20;

/** Tells the meter about one file. */
export interface FileMeter {
  readonly update: (progress: FileProgress) => void;
  /** Without a length, the file failed. */
  readonly finish: (length?: number) => void;
}

/** The size of a file that is arriving, as far as its Content-Length tells. It is never passed. */
function estimateSize(loaded: number, { declared, mayBeCompressed }: FileProgress): number | undefined {
  if (!declared) return undefined;
  if (declared >= loaded && !mayBeCompressed) return declared;
  return Math.ceil(Math.max(declared * COMPRESSION_RATIO, loaded * 1.5));
}

/**
 * Progress over files whose number and sizes may come to light late. Each arrival takes its share of what is left of
 * the bar. With known sizes that is exactly loaded / total; when an estimate changes, the bar changes pace, and
 * neither falls nor stands still.
 */
export class ByteMeter {
  fraction = 0;
  loadedBytes = 0;
  /** How far the files known so far may take the bar. At 1, there are no others. */
  ceiling = 1;
  private files = 0;
  private unfinished = 0;
  /** The sum of the sizes, with twice what has arrived for a file that has none. */
  private sizeSum = 0;
  private unsized = 0;
  /** The sizes known among the files after the first, which as a scene file is unlike the others. */
  private readonly sample = { sum: 0, count: 0 };

  constructor(private readonly onChange: () => void) {}

  get totalBytes(): number {
    const { sum, count } = this.sample;
    return this.sizeSum + this.unsized * Math.ceil(count > 0 ? (sum + 1) / count : TYPICAL_FILE_BYTES);
  }

  add(exactSize: number | undefined): FileMeter {
    const isSampled = this.files++ > 0;
    let loaded = 0;
    let size = exactSize;
    const count = (sign: 1 | -1) => {
      this.sizeSum += sign * (size ?? 2 * loaded);
      if (size === undefined) this.unsized += sign;
      else if (isSampled) {
        this.sample.sum += sign * size;
        this.sample.count += sign;
      }
    };
    const move = (nowLoaded: number, nowSize: number | undefined) => {
      const arrived = nowLoaded - loaded;
      count(-1);
      [loaded, size] = [nowLoaded, nowSize];
      count(1);
      this.advance(arrived);
    };
    count(1);
    this.unfinished++;
    return {
      update: (progress) => {
        if (progress.declared === undefined) return;
        const most = Math.min(Math.max(loaded, progress.loaded), exactSize ?? Infinity);
        move(most, exactSize ?? estimateSize(most, progress));
      },
      finish: (length = loaded) => {
        this.unfinished--;
        move(length, length);
      },
    };
  }

  /** Also to be called, with no bytes, after raising the ceiling to 1. */
  advance(arrived = 0): void {
    this.loadedBytes += arrived;
    const share =
      this.unfinished === 0 ? 1 : arrived > 0 ? arrived / (arrived + this.totalBytes - this.loadedBytes) : 0;
    this.fraction = Math.max(this.fraction, this.ceiling - (this.ceiling - this.fraction) * (1 - share));
    this.onChange();
  }
}
