import { blobOf } from "../common/blobs.js";

/** Files of what is loaded, so that other scenes and restarts need not download them. They are kept outside the heap. */
export class HeldFiles {
  readonly #byId = new Map<string, { readonly blob: Blob; holders: number }>();

  has(id: string): boolean {
    return this.#byId.has(id);
  }

  /** Returns the function that lets go, to be called once. */
  hold(id: string, bytes: Uint8Array): () => void {
    if (!this.has(id)) this.#byId.set(id, { blob: blobOf(bytes), holders: 0 });
    return this.holdAgain(id);
  }

  /** The same for a file that is held already. Any other is passed over. */
  holdAgain(id: string): () => void {
    const held = this.#byId.get(id);
    if (held) held.holders++;
    return () => void (held && --held.holders === 0 && this.#byId.get(id) === held && this.#byId.delete(id));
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
