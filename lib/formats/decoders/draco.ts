import { DecodeMesh } from "@babylonjs/core/Meshes/Compression/dracoCompressionWorker.js";
import { DracoDecoder } from "@babylonjs/core/Meshes/Compression/dracoDecoder.js";
import type { MeshData } from "@babylonjs/core/Meshes/Compression/dracoDecoder.types.js";
import { WorkerPool } from "@babylonjs/core/Misc/workerPool.js";
import { hasDefaultInstance } from "../../content/babylon/gltf.js";
import type { StoredDecoders } from "../content-source.js";
import { type Decoder, type DecoderProgram, startInTime } from "./decoder.js";
import { isNode } from "./node-decoder.js";
import { hasWorkers, isOwnUrl, startFromUrlsAsync, startStoredAsync, whenStartedAsync } from "./start-decoder.js";

const PROGRAM: DecoderProgram = {
  start: `async (wasmBinary) => {
    const draco = await DracoDecoderModule({ wasmBinary });
    return ({ bytes, ids }) => {
      const mesh = { attributes: [] };
      const onIndices = (indices) => (mesh.indices = indices);
      const onAttribute = (kind, data, size, byteOffset, byteStride, normalized) =>
        mesh.attributes.push({ kind, data, size, byteOffset, byteStride, normalized });
      mesh.totalVertices = (${DecodeMesh.toString()})(draco, bytes, ids, onIndices, onAttribute);
      return mesh;
    };
  }`,
};

/** Babylon still makes the geometry. */
class DelegatingDecoder extends DracoDecoder {
  constructor(private readonly decoder: Decoder) {
    // Given a pool, the base class loads nothing.
    super({ workerPool: new WorkerPool([]) });
  }

  override async decodeMeshToMeshDataAsync(
    data: ArrayBuffer | ArrayBufferView,
    ids?: Record<string, number>,
    normalized?: Record<string, boolean>,
  ): Promise<MeshData> {
    const view = ArrayBuffer.isView(data) ? data : new Int8Array(data);
    const bytes = new Int8Array(view.buffer, view.byteOffset, view.byteLength).slice();
    const mesh = await this.decoder.decodeAsync<MeshData>({ bytes, ids });
    for (const attribute of mesh.attributes)
      attribute.normalized = normalized?.[attribute.kind] ?? attribute.normalized;
    return mesh;
  }
}

/** Whether the configuration is two URLs and no more, in a place where we can run them. */
function canRunHere(): boolean {
  const { wasmUrl, wasmBinaryUrl, wasmBinary, workerPool, jsModule, numWorkers } = DracoDecoder.DefaultConfiguration;
  if (!wasmUrl || !wasmBinaryUrl || wasmBinary || workerPool || jsModule) return false;
  return isNode() ? !("DracoDecoderModule" in globalThis) : hasWorkers() && numWorkers === undefined;
}

export function usesStoredCopy(): boolean {
  const { wasmUrl, wasmBinaryUrl } = DracoDecoder.DefaultConfiguration;
  return canRunHere() && (isNode() || ![wasmUrl, wasmBinaryUrl].some(isOwnUrl));
}

/** Gives a decoder that has started. */
export async function prepareAsync(stored: StoredDecoders): Promise<DracoDecoder | undefined> {
  const decoder = usesStoredCopy() && (await startStoredAsync("draco", PROGRAM, stored));
  if (decoder) return new DelegatingDecoder(decoder);
  const { wasmUrl, wasmBinaryUrl } = DracoDecoder.DefaultConfiguration;
  if (canRunHere() && !hasDefaultInstance(DracoDecoder)) {
    return new DelegatingDecoder(await startFromUrlsAsync("draco", PROGRAM, stored, [wasmUrl!, wasmBinaryUrl]));
  }
  // An application can switch Draco off, and the loader then uses a file's uncompressed fallback.
  return DracoDecoder.DefaultAvailable ? whenStartedAsync("draco", startDefaultAsync(), stored, wasmUrl) : undefined;
}

async function startDefaultAsync(): Promise<DracoDecoder> {
  const decoder = DracoDecoder.Default;
  try {
    await startInTime(decoder.whenReadyAsync());
    return decoder;
  } catch (error) {
    // It would remember the failure. Disposing it would throw that again, where nobody can catch it.
    DracoDecoder.ResetDefault(true);
    throw error;
  }
}
