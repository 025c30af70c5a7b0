import type { StoredFile } from "../catalog/catalog-index.js";

/** How often a request may be interrupted before its first byte, which on a slow server could go on for ever. */
const MAX_EMPTY_INTERRUPTIONS = 3;

/** What has arrived of a file. It outlasts an attempt, so that the next can go on from there. */
export class PartialDownload {
  /** Decoded bytes. */
  length = 0;
  /** The answer to the current attempt, once there is one. */
  response: Response | undefined;
  /** The byte that the current attempt asked to start at. */
  private startByte = 0;
  private chunks: Uint8Array[] = [];
  private canResume: boolean;
  private hasLostBytes = false;
  private emptyInterruptions = 0;

  constructor(
    private readonly file: Partial<StoredFile>,
    mayResume: boolean,
  ) {
    // Only a hash can show that two parts are of one file.
    this.canResume = mayResume && !!file.hash;
  }

  /** Whether the current attempt adds to the bytes of an earlier one. */
  get isResuming(): boolean {
    return this.startByte > 0;
  }

  /** Whether the current attempt has brought bytes that an interruption would not waste. */
  get hasResumableProgress(): boolean {
    return this.canResume && this.length > this.startByte;
  }

  /** Whether so much has been wasted that the file might never arrive, if more attempts were. */
  get needsProtection(): boolean {
    return this.hasLostBytes || this.emptyInterruptions >= MAX_EMPTY_INTERRUPTIONS;
  }

  /** Prepares for a new attempt. */
  beginAttempt(): void {
    if (!this.canResume) this.discard();
    this.response = undefined;
    this.startByte = this.length;
  }

  /** Takes the headers of an answer. Throws if its body is neither the whole file nor the rest of it. */
  accept(response: Response): void {
    if (response.status !== 206) {
      if (this.isResuming) this.stopResuming();
    } else if (!this.isRequestedPart(response.headers)) {
      throw new Error("the server sent a part of it that was not asked for");
    }
  }

  append(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
  }

  noteInterruption(): void {
    if (this.length === this.startByte) this.emptyInterruptions++;
    else if (!this.canResume) this.hasLostBytes = true;
  }

  /** Makes this and every later attempt start at byte 0. */
  stopResuming(): void {
    this.canResume = false;
    this.hasLostBytes = true;
    this.discard();
  }

  /** Gives all the bytes in one array, and lets go of the chunks. */
  join(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.length);
    let at = 0;
    for (const chunk of this.chunks.splice(0)) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return bytes;
  }

  private discard(): void {
    this.chunks = [];
    this.length = 0;
    this.startByte = 0;
  }

  /**
   * A store that keeps a file gzipped counts a range in gzipped bytes, whereas `fetch` gives decoded ones. Another
   * origin may hide every header here but Content-Length, so each one that shows is checked.
   */
  private isRequestedPart(headers: Headers): boolean {
    const range = headers.get("content-range")?.match(/(\d+)-(\d+)\/(\d+)?/);
    if (range) {
      const [, first, last, total] = range;
      if (Number(first) !== this.startByte) return false;
      if (total && Number(last) + 1 !== Number(total)) return false;
    }
    if (!this.isResuming) return true;
    const size = this.file.size!;
    if (range && Number(range[2]) + 1 !== size) return false;
    const encoding = headers.get("content-encoding");
    if (encoding && encoding !== "identity") return false;
    const length = headers.get("content-length");
    return length === null || Number(length) === size - this.startByte;
  }
}
