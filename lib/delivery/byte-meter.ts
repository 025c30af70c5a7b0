import type { FileProgress } from "./network.js";

/** What gzip typically makes of scene files. */
const COMPRESSION_RATIO = 4;
const TYPICAL_FILE_BYTES = 512 * 1024;

/** Tells the meter about one file. */
export interface FileMeter {
  readonly update: (progress: FileProgress) => void;
  /** Without a length, the file failed. */
  readonly finish: (length?: number) => void;
}

/** The bytes still to come of a file of unknown size. While any are, it is more than 0. */
function estimateRemaining(loaded: number, { declared = 0, mayBeCompressed }: FileProgress): number {
  if (declared >= loaded && declared > 0 && !mayBeCompressed) return declared - loaded;
  return Math.max((declared * COMPRESSION_RATIO || TYPICAL_FILE_BYTES) - loaded, loaded / (declared ? 4 : 2));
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
  private remaining = 0;
  private files = 0;
  /** Files of which nothing is known yet. */
  private unsized = 0;
  private unfinished = 0;

  constructor(private readonly onChange: () => void) {}

  get totalBytes(): number {
    const typical = (this.loadedBytes + this.remaining + TYPICAL_FILE_BYTES) / (this.files - this.unsized + 1);
    return Math.round(this.loadedBytes + this.remaining + this.unsized * typical);
  }

  add(size: number | undefined): FileMeter {
    let loaded = 0;
    let remaining = size;
    this.files++;
    this.unfinished++;
    if (size === undefined) this.unsized++;
    else this.remaining += size;
    const move = (nowLoaded: number, nowRemaining: number) => {
      if (remaining === undefined) this.unsized--;
      this.remaining += nowRemaining - (remaining ?? 0);
      const arrived = nowLoaded - loaded;
      [loaded, remaining] = [nowLoaded, nowRemaining];
      this.advance(arrived);
    };
    return {
      update: (progress) => {
        if (progress.declared === undefined) return;
        const most = Math.min(Math.max(loaded, progress.loaded), size ?? Infinity);
        move(most, size === undefined ? Math.ceil(estimateRemaining(most, progress)) : size - most);
      },
      finish: (length) => {
        this.unfinished--;
        move(length ?? loaded, 0);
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
