import { blobOf } from "../common/blobs.js";

/** Files that loaded scenes use, so that other scenes need not download them. They are kept outside the heap. */
export class HeldFiles {
  readonly #byId = new Map<string, { readonly blob: Blob; holders: number }>();

  has(id: string): boolean {
    return this.#byId.has(id);
  }

  /** Returns the function that lets go, to be called once. */
  hold(id: string, bytes: Uint8Array): () => void {
    const held = this.#byId.get(id) ?? { blob: blobOf(bytes), holders: 0 };
    this.#byId.set(id, held);
    held.holders++;
    return () => void (--held.holders === 0 && this.#byId.get(id) === held && this.#byId.delete(id));
  }

  /** Gives nothing if the file is not held, or the browser has lost its blob. */
  async readAsync(id: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
    const buffer = await this.#byId
      .get(id)
      ?.blob.arrayBuffer()
      .catch(() => undefined);
    return buffer && new Uint8Array(buffer);
  }

  drop(id: string): void {
    this.#byId.delete(id);
  }
}
