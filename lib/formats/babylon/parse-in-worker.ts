import { abortable } from "../../common/abort.js";
import { nestsDeeperThan, type JsonObject } from "../../common/json.js";
import { detectEncoding } from "../../common/text.js";
import type { ContentLoad } from "../content-load.js";
import { findNumberArrays, toTypedArray } from "./number-arrays.js";

interface Job {
  bytes: Uint8Array;
  encoding: string;
  maxDepth: number;
}

/** The document without its numbers, in pieces that each parse quickly, and the numbers in one buffer. */
interface Answer {
  pieces: { key: string; json: string; isListPart: boolean }[];
  numbers: ArrayBuffer;
  /** For each array in turn, its length and its bytes per element. */
  shapes: Uint32Array;
}

/** Runs in the worker, from its source text: it refers to nothing but its arguments. */
function splitDocument(
  job: Job,
  tooDeep: typeof nestsDeeperThan,
  find: typeof findNumberArrays,
  convert: typeof toTypedArray,
): Answer {
  const text = new TextDecoder(job.encoding, { fatal: true }).decode(job.bytes);
  if (text.trimStart()[0] !== "{" || tooDeep(text, job.maxDepth)) throw new Error("Not a scene.");
  const document = JSON.parse(text) as JsonObject;
  const arrays = find(document).map((array) => {
    const typed = convert(array);
    array.owner[array.key] = [0];
    return typed;
  });
  const padded = (array: ArrayBufferView) => Math.ceil(array.byteLength / 4) * 4;
  const numbers = new Uint8Array(arrays.reduce((sum, array) => sum + padded(array), 0));
  const shapes = new Uint32Array(arrays.length * 2);
  let offset = 0;
  arrays.forEach((array, index) => {
    numbers.set(new Uint8Array(array.buffer), offset);
    shapes.set([array.length, array.BYTES_PER_ELEMENT], index * 2);
    offset += padded(array);
  });
  const pieces: Answer["pieces"] = [];
  for (const key in document) {
    const value = document[key];
    if (!Array.isArray(value)) pieces.push({ key, json: JSON.stringify(value), isListPart: false });
    else {
      for (let at = 0; at === 0 || at < value.length; at += 200) {
        pieces.push({ key, json: JSON.stringify(value.slice(at, at + 200)), isListPart: at > 0 });
      }
    }
  }
  return { pieces, numbers: numbers.buffer, shapes };
}

const workerSource = () => `onmessage = ({ data }) => {
  let answer = null;
  try { answer = (${String(splitDocument)})(data, ${[nestsDeeperThan, findNumberArrays, toTypedArray].join(",")}); } catch {}
  postMessage(answer, answer ? [answer.numbers] : []);
};`;

/** Set once a page has refused a worker, so that its policy is broken, and reported, only once. */
let isRefused = false;

/**
 * Parses the main file off the main thread. The worker's script is a blob, so bundlers need know nothing of it.
 * Gives `null` where there are no workers, and for a bad file: the main thread then finds out what is wrong with it.
 */
export async function parseInWorkerAsync(load: ContentLoad): Promise<JsonObject | null> {
  if (isRefused || typeof Worker !== "function") return null;
  const { bytes } = load.main;
  const script = URL.createObjectURL(new Blob([workerSource()], { type: "text/javascript" }));
  let worker: Worker | undefined;
  const working = new Promise<Answer | null>((resolve, reject) => {
    worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<Answer | null>) => resolve(data);
    worker.onerror = (event) => (event.preventDefault(), reject(new Error("The worker did not start.")));
    worker.postMessage({ bytes, encoding: detectEncoding(bytes), maxDepth: load.limits.maxJsonDepth } satisfies Job);
  }).catch(() => ((isRefused = true), null));
  try {
    const answer = await abortable(working, load.signal);
    return answer && (await joinDocumentAsync(answer, load));
  } finally {
    worker?.terminate();
    URL.revokeObjectURL(script);
  }
}

async function joinDocumentAsync({ pieces, numbers, shapes }: Answer, { slicer }: ContentLoad): Promise<JsonObject> {
  const document = Object.create(null) as JsonObject;
  for (const { key, json, isListPart } of pieces) {
    if (isListPart) (document[key] as unknown[]).push(...(JSON.parse(json) as unknown[]));
    else document[key] = JSON.parse(json);
    await slicer.pauseIfSpent();
  }
  let offset = 0;
  findNumberArrays(document).forEach(({ owner, key, type }, index) => {
    const length = shapes[index * 2]!;
    const width = shapes[index * 2 + 1]!;
    const View = type === "float32" ? Float32Array : width === 2 ? Uint16Array : Uint32Array;
    owner[key] = new View(numbers, offset, length);
    offset += Math.ceil((length * width) / 4) * 4;
  });
  return document;
}
