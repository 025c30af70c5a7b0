import { sha256 } from "@noble/hashes/sha2.js";
import { TimeSlicer } from "../common/time-slicer.js";

const STEP_BYTES = 64 * 1024;
const BUDGET_MS = 8;

/** Hashes on the main thread without holding up frames. */
export async function slicedSha256Async(bytes: Uint8Array): Promise<Uint8Array> {
  const hash = sha256.create();
  const slicer = new TimeSlicer(() => BUDGET_MS);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    hash.update(bytes.subarray(at, at + STEP_BYTES));
    await slicer.pauseIfSpent();
  }
  return hash.digest();
}
