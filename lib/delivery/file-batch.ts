import type { StoredFile } from "../catalog/catalog-index.js";
import { formatOf } from "../catalog/paths.js";
import { abortError, onAbort } from "../common/abort.js";
import { AddressablesError } from "../common/errors.js";
import type { LivePriority } from "../common/live-priority.js";
import { ByteMeter, type FileMeter } from "./byte-meter.js";
import type { Bytes, Delivery } from "./delivery.js";
import { IS_HTML_PAGE, isHtmlPage } from "./integrity.js";
import type { Share } from "./shared-work.js";

/** Whether a scene goes on after this failure of a texture, sound or video. `file` is absent if it has no location. */
export function isTolerable(error: unknown, file: StoredFile | undefined): error is AddressablesError {
  if (!(error instanceof AddressablesError)) return false;
  return error.status === 404 || error.status === 410 || (!!file?.isExpendable && error.code === "DOWNLOAD_FAILED");
}

/** The files of one operation. They share its priority, its progress and its cancellation. */
export class FileBatch {
  readonly meter: ByteMeter;
  private readonly meters = new Map<string, FileMeter>();
  private readonly shares = new Map<string, Share<Bytes>>();
  private readonly stopListening: () => void;
  private isClosed = false;

  constructor(
    private readonly delivery: Delivery,
    private readonly priority: LivePriority,
    signal: AbortSignal,
    onProgress: () => void,
  ) {
    this.meter = new ByteMeter(() => this.isClosed || onProgress());
    this.stopListening = onAbort(signal, () => this.releaseAll());
  }

  /** Counts a file towards progress before it is requested. */
  expect(file: StoredFile): FileMeter {
    if (!this.meters.has(file.id)) this.meters.set(file.id, this.meter.add(file.size));
    return this.meters.get(file.id)!;
  }

  /**
   * `format` is given for an entry's own file. A web page in its place is unreadable content; in place of a dependency,
   * it counts as a 404.
   */
  async readAsync(file: StoredFile, format?: string): Promise<Bytes> {
    if (this.isClosed) throw abortError();
    const bytes = await this.request(file).result;
    if (file.hash || !isHtmlPage(bytes) || /html?$/.test(format ?? formatOf(file.path))) return bytes;
    this.delivery.distrust(file);
    const [code, status] = format !== undefined ? (["INVALID_SCENE"] as const) : (["DOWNLOAD_FAILED", 404] as const);
    throw new AddressablesError(code, `${file.url} ${IS_HTML_PAGE}`, { url: file.url, status });
  }

  /** Starts a download that will be read later, or never. */
  prefetch(file: StoredFile): void {
    if (!this.isClosed) this.request(file);
  }

  /** Lets go of one file's bytes. */
  release(file: StoredFile): void {
    this.shares.get(file.id)?.release();
    this.shares.delete(file.id);
  }

  /** Stops what is under way and lets go of every file. */
  close(): void {
    this.stopListening();
    this.releaseAll();
  }

  private request(file: StoredFile): Share<Bytes> {
    const known = this.shares.get(file.id);
    if (known) return known;
    const { update, finish } = this.expect(file);
    const share = this.delivery.request(file, this.priority, update);
    share.result.then(
      (bytes) => finish(bytes.length),
      () => finish(),
    );
    this.shares.set(file.id, share);
    // A progress listener may have cancelled the operation just now.
    if (this.isClosed) this.releaseAll();
    return share;
  }

  private releaseAll(): void {
    this.isClosed = true;
    for (const share of this.shares.values()) share.release();
    this.shares.clear();
  }
}
