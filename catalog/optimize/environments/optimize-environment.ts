import { deflate } from "../../build/compressed-file.js";
import { decodeAsync } from "../images/decode.js";
import { encodeLosslessAsync } from "../images/encode.js";
import { smallerEdgesOf, type MadeForm } from "../tiers.js";
import { convertDdsAsync } from "./convert-dds.js";
import { readEnv, writeEnv, type EnvFile } from "./env-file.js";

/** Each smaller form leaves out the largest mipmaps. The rest are what rough surfaces show anyway. */
function formsOf(env: EnvFile, maxSize: number, bytesToBeat: number, facts = {}): MadeForm[] {
  const formOf = (edge: number, names: string[]): MadeForm => {
    const faces = env.faces.slice(-6 * (Math.floor(Math.log2(edge)) + 1));
    return { bytes: writeEnv({ ...env, faces }), extension: "env", facts: { ...facts, names } };
  };
  const { width } = env.manifest;
  const highEdge = 2 ** Math.floor(Math.log2(Math.min(width, maxSize)));
  const high = formOf(highEdge, ["high"]);
  const smaller = [...smallerEdgesOf(highEdge)].map(([edge, names]) => formOf(edge, names));
  return highEdge < width || high.bytes.length < bytesToBeat ? [high, ...smaller] : smaller;
}

/** The same pixels as lossless WebP. They hold light in a form that no lossy codec keeps. */
export async function optimizeEnvAsync(source: Uint8Array, maxSize = Infinity): Promise<MadeForm[]> {
  const { manifest, ...images } = readEnv(source);
  const recodeAsync = async (image: Uint8Array) => (await encodeLosslessAsync(await decodeAsync(image, ""))).bytes;
  const faces = await Promise.all(images.faces.map(recodeAsync));
  const irradianceFaces = await Promise.all(images.irradianceFaces.map(recodeAsync));
  return formsOf({ manifest, faces, irradianceFaces }, maxSize, source.length);
}

/** A prefiltered .dds cube as an .env, which also has the diffuse light that a game would compute at each load. */
export async function optimizeDdsAsync(source: Uint8Array, maxSize = Infinity): Promise<MadeForm[]> {
  const env = await convertDdsAsync(source);
  const forms = env ? formsOf(env, maxSize, deflate(source).length, { format: "env" }) : [];
  // A preview must have the format of the file that replaces it.
  return forms[0]?.facts.names.includes("high") ? forms : [];
}
