import type { MadeFile } from "../build/derived-files.js";
import type { FormFacts } from "../build/stored-file.js";

/** A made file with the names of the forms that it stands for. One size may be both a tier and the preview. */
export type MadeForm = MadeFile<FormFacts & { readonly names: readonly string[] }>;

/** No tier is smaller than this, or the colours of a palette would run together. */
const LEAST_EDGE = 16;
const LEAST_PREVIEW_EDGE = 64;
const MOST_PREVIEW_EDGE = 256;

/** The longest edge of each smaller form of a texture, largest first, with the forms' names. */
export function smallerEdgesOf(highEdge: number): Map<number, string[]> {
  const part = (divisor: number) => Math.max(Math.round(highEdge / divisor), LEAST_EDGE);
  const preview = Math.min(Math.max(part(4), LEAST_PREVIEW_EDGE), MOST_PREVIEW_EDGE);
  const edges = new Map<number, string[]>();
  for (const [name, edge] of Object.entries({ medium: part(2), low: part(4), preview })) {
    if (edge < highEdge) edges.set(edge, [...(edges.get(edge) ?? []), name]);
  }
  return edges;
}
