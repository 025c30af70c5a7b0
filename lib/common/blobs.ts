const blobs = new WeakMap<Uint8Array, Blob>();

/** One blob for these bytes, however many ask. Browsers keep a blob outside the page's heap, and may move it to disk. */
export function blobOf(bytes: Uint8Array): Blob {
  if (!blobs.has(bytes)) blobs.set(bytes, new Blob([bytes as Uint8Array<ArrayBuffer>]));
  return blobs.get(bytes)!;
}
