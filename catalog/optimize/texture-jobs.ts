import { formatOf } from "../../lib/catalog/paths.js";
import { storeAsItIs, type StoredFile } from "../build/stored-file.js";
import type { ContentFile } from "../source/content-file.js";
import { strictestRole, type TextureRole } from "../source/texture-uses.js";
import { optimizeDdsAsync, optimizeEnvAsync } from "./environments/optimize-environment.js";
import { optimizePanoramaAsync } from "./environments/optimize-panorama.js";
import { optimizeImageAsync, type ImageSettings } from "./images/optimize-image.js";
import type { OptimizeRules } from "./options.js";
import type { MadeForm } from "./tiers.js";

/** One texture to optimize. */
export interface TextureJob {
  readonly key: string;
  /** What a message calls it. */
  readonly path: string;
  readonly source: StoredFile;
  readonly format: string;
  settings: ImageSettings & { readonly cubeSize?: number };
}

const IMAGE_FORMATS = ["png", "jpg", "jpeg", "webp", "gif", "bmp", "tga"];
/** The size of the cube that `loadAssetAsync` makes of a panorama. */
const ASSET_CUBE_SIZE = 256;

function jobFor(file: ContentFile, rules: OptimizeRules): TextureJob | undefined {
  const { key, textureUses: uses } = file;
  const statedFormats = [...file.formats].filter((format) => format !== "");
  const format = statedFormats[0] ?? formatOf(key);
  const { exempt, ...settings } = rules.settingsOf(key);
  const isLoadedByCode = statedFormats.length > 0;
  if (exempt || statedFormats.length > 1 || (uses.length === 0 && !isLoadedByCode)) return undefined;
  const role: TextureRole = settings.role ?? (uses.length > 0 ? strictestRole(uses.map((use) => use.role)) : "data");
  const job = { key, path: key, source: storeAsItIs(file), format, settings: { ...settings, role } };
  if (IMAGE_FORMATS.includes(format) || format === "env") return job;
  if (role === "exact") return undefined;
  if (format === "dds") return uses.every((use) => use.isPrefiltered) ? job : undefined;
  const cubeSize = Math.max(isLoadedByCode ? ASSET_CUBE_SIZE : 0, ...uses.map((use) => use.cubeSize ?? Infinity));
  return format === "hdr" && cubeSize < Infinity ? { ...job, settings: { ...job.settings, cubeSize } } : undefined;
}

/** A cube whose faces differed in size would be black. Where the rules would bring that about, all keep their size. */
function keepCubesWhole(jobs: ReadonlyMap<string, TextureJob>, cubes: readonly (readonly string[])[]): void {
  const sizing = (face: string) => {
    const { role = "exact", maxSize = 0 } = jobs.get(face)?.settings ?? {};
    return role === "exact" ? -1 : maxSize;
  };
  for (let uneven; (uneven = cubes.find((faces) => new Set(faces.map(sizing)).size > 1));) {
    for (const job of uneven.flatMap((face) => jobs.get(face) ?? [])) job.settings = { ...job.settings, role: "exact" };
  }
}

/** What to do with each texture file, by what it is used for and what the rules say. */
export function textureJobsOf(sources: readonly ContentFile[], rules: OptimizeRules): TextureJob[] {
  const jobs = sources.flatMap((file) => jobFor(file, rules) ?? []);
  const cubes = sources.flatMap((file) => file.textureUses.flatMap(({ faces }) => (faces ? [faces] : [])));
  keepCubesWhole(new Map(jobs.map((job) => [job.key, job])), cubes);
  return jobs;
}

export async function makeFormsAsync({ source, format, settings }: TextureJob): Promise<MadeForm[]> {
  const bytes = await source.readAsync();
  const { role, maxSize, cubeSize } = settings;
  if (format === "dds") return optimizeDdsAsync(bytes, maxSize);
  if (format === "hdr") return optimizePanoramaAsync(bytes, cubeSize!, maxSize);
  if (format !== "env") return optimizeImageAsync(bytes, format, settings);
  const forms = await optimizeEnvAsync(bytes, role === "exact" ? Infinity : maxSize);
  return forms.filter(({ facts }) => role !== "exact" || facts.names.includes("high"));
}
