import { MeshoptCompression } from "@babylonjs/core/Meshes/Compression/meshoptCompression.js";
import type { IGLTFLoaderExtension } from "@babylonjs/loaders/glTF/2.0/glTFLoaderExtension.js";
import type { IBufferView } from "@babylonjs/loaders/glTF/2.0/glTFLoaderInterfaces.js";
import { gltfLoaderOf, hasDefaultInstance } from "../../content/babylon/gltf.js";
import type { StoredDecoders } from "../content-source.js";
import type { Decoder, DecoderProgram } from "./decoder.js";
import { MESHOPT_EXTENSION } from "./needed-decoders.js";
import { isNode } from "./node-decoder.js";
import { hasWorkers, isOwnUrl, startFromUrlsAsync, startStoredAsync } from "./start-decoder.js";

interface CompressedView {
  readonly buffer: number;
  readonly byteOffset?: number;
  readonly byteLength: number;
}

const PROGRAM: DecoderProgram = {
  start: `async () => {
    await MeshoptDecoder.ready;
    return ({ count, byteStride, bytes, mode, filter }) =>
      MeshoptDecoder.decodeGltfBufferAsync(count, byteStride, bytes, mode, filter);
  }`,
};

export function usesStoredCopy(): boolean {
  return isNode() || (hasWorkers() && !isOwnUrl(MeshoptCompression.Configuration.decoder.url));
}

/** Gives the function that makes one loader's extension use a decoder that has started. */
export async function prepareAsync(stored: StoredDecoders) {
  let decoder = usesStoredCopy() && (await startStoredAsync("meshopt", PROGRAM, stored));
  if (!decoder && hasWorkers() && !hasDefaultInstance(MeshoptCompression)) {
    decoder = await startFromUrlsAsync("meshopt", PROGRAM, stored, [MeshoptCompression.Configuration.decoder.url]);
  }
  return (extension: object) => void (decoder && decodeWith(decoder, extension as IGLTFLoaderExtension));
}

/** The extension knows only Babylon's global decoder, so this instance of it gets another method. */
function decodeWith(decoder: Decoder, extension: IGLTFLoaderExtension): void {
  const loader = gltfLoaderOf(extension);
  // The application has registered an extension of its own under this name.
  if (!loader) return;
  const decodeAsync = async (context: string, view: CompressedView) => {
    const buffer = loader.gltf.buffers?.[view.buffer];
    if (!buffer) throw new Error(`${context}: there is no buffer ${view.buffer}`);
    const data = await loader.loadBufferAsync(`/buffers/${view.buffer}`, buffer, view.byteOffset ?? 0, view.byteLength);
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
    return decoder.decodeAsync<Uint8Array>({ ...view, bytes });
  };
  const decoded = new Map<IBufferView, Promise<Uint8Array>>();
  extension.loadBufferViewAsync = (context, bufferView) => {
    const view = bufferView.extensions?.[MESHOPT_EXTENSION] as CompressedView | undefined;
    if (view && !decoded.has(bufferView)) decoded.set(bufferView, decodeAsync(context, view));
    return decoded.get(bufferView) ?? null;
  };
}
