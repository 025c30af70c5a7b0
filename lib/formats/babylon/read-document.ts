import { parseJson } from "../../common/json.js";
import { decodeText } from "../../common/text.js";
import type { ContentLoad } from "../content-load.js";
import { isPacked } from "../packed/is-packed.js";
import { unpackAsync } from "../packed/unpack.js";
import { toDocument, type BabylonDocument } from "./document.js";
import { findNumberArrays, toTypedArray } from "./number-arrays.js";
import { parseInWorkerAsync } from "./parse-in-worker.js";

/** Below this, starting a worker takes longer than the parse holds the page. */
const WORKER_FROM_BYTES = 1_000_000;

/** The main file as a document of this load's own, with its vertex data in typed arrays. */
export async function readDocumentAsync(load: ContentLoad): Promise<BabylonDocument> {
  const { url, limits, slicer } = load;
  const { bytes } = load.main;
  if (isPacked(bytes)) return toDocument(await unpackAsync(bytes, { url, limits, slicer }), url);

  const fromWorker = bytes.length >= WORKER_FROM_BYTES && (await parseInWorkerAsync(load));
  if (fromWorker) return toDocument(fromWorker, url);

  const document = toDocument(parseJson(textOf(load), url, "INVALID_SCENE", limits.maxJsonDepth), url);
  for (const array of findNumberArrays(document)) {
    array.owner[array.key] = toTypedArray(array);
    if (slicer.isSpent) await slicer.pauseIfSpent();
  }
  return document;
}

function textOf(load: ContentLoad): string {
  const { bytes } = load.main;
  try {
    return decodeText(bytes, { fatal: true });
  } catch {
    const text = decodeText(bytes);
    // What does not even end like JSON is damaged, and gets that error instead.
    if (/^\s*\{/.test(text) && text.trimEnd().endsWith("}")) {
      load.warn("it is neither UTF-8 nor UTF-16, so its accented names are misread. Save it as UTF-8.");
    }
    return text;
  }
}
