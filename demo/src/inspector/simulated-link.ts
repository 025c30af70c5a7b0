import { byId } from "../page.js";

const CHUNK_BYTES = 2048;

const refused = new Set<string>();
/** All downloads share the link. This is when it has carried what it was given so far. */
let busyUntil = 0;

async function carryAsync(bytes: number): Promise<void> {
  const bytesPerSecond = Number(byId<HTMLSelectElement>("speed").value);
  if (bytesPerSecond === Infinity) return;
  busyUntil = Math.max(busyUntil, performance.now()) + (bytes / bytesPerSecond) * 1000;
  await new Promise((resolve) => setTimeout(resolve, busyUntil - performance.now()));
}

/** A `fetch` that is as slow and as unreliable as the inspector's switches say. A real game has no need of it. */
export async function simulatedFetch(url: string, init: RequestInit): Promise<Response> {
  const fault = byId<HTMLSelectElement>("faults").value;
  if (fault === "offline") throw new TypeError("The link is switched off");
  if (fault === "flaky" && !refused.delete(url)) {
    refused.add(url);
    return new Response(null, { status: 503 });
  }
  const response = await fetch(url, init);
  const throttle = new TransformStream<Uint8Array, Uint8Array>({
    async transform(bytes, stream) {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
        const chunk = bytes.subarray(at, at + CHUNK_BYTES);
        await carryAsync(chunk.length);
        stream.enqueue(chunk);
      }
    },
  });
  return new Response(response.body?.pipeThrough(throttle), response);
}
