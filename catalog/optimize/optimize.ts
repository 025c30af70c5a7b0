import { availableParallelism } from "node:os";
import { quote } from "../../lib/catalog/names.js";
import { formatOf } from "../../lib/catalog/paths.js";
import { AddressablesError, messageOf } from "../../lib/common/errors.js";
import { forEachAsync } from "../../lib/common/for-each-async.js";
import type { BuildProgress } from "../build/build-progress.js";
import { deriveFilesAsync } from "../build/derived-files.js";
import { storeAsItIs, type StoredFile, type StoredForms } from "../build/stored-file.js";
import { compareText } from "../collections.js";
import type { Diagnostic } from "../diagnostic.js";
import type { ContentFile } from "../source/content-file.js";
import type { ContentGraph } from "../source/content-graph.js";
import { findDecoderAsync } from "../source/installed-decoders.js";
import { strictestRole } from "../source/texture-uses.js";
import { OPTIMIZED_KEYS } from "../source/work-cache.js";
import { QUALITY } from "./images/encode.js";
import { importSharpAsync } from "./optional-packages.js";
import type { OptimizeRules } from "./options.js";
import { isRewritable, optimizeSceneAsync, type OptimizedScene } from "./scenes/optimize-scene.js";
import { makeFormsAsync, textureJobsOf, type TextureJob } from "./texture-jobs.js";

/** A large texture takes hundreds of megabytes while it is worked on. */
const MOST_AT_ONCE = 4;

export interface Optimized {
  /** By the key of the file that they stand for. */
  readonly forms: ReadonlyMap<string, StoredForms>;
  /** What the forms need and no source is: images that were taken out of scenes, and decoders. */
  readonly addedFiles: ReadonlyMap<string, StoredFile>;
  readonly diagnostics: readonly Diagnostic[];
  /** How many files have been worked on, as opposed to found in the cache. */
  readonly fileCount: number;
}

interface Options {
  readonly rules: OptimizeRules;
  readonly pack: boolean;
  readonly onProgress?: (progress: BuildProgress) => void;
}

/** Makes the smaller forms of a catalog's files. */
export async function optimizeAsync(
  graph: ContentGraph,
  sources: readonly ContentFile[],
  options: Options,
): Promise<Optimized> {
  const run = new Optimization(graph, options);
  for (const glob of options.rules.idleGlobs(sources.map(({ key }) => key))) {
    run.warn(`The optimize rule for ${quote(glob)} matches no file.`, 'Write it from the catalog\'s folder, with "/".');
  }
  const embedded = await run.rewriteScenesAsync(sources.filter(isRewritable));
  await run.optimizeTexturesAsync([...textureJobsOf(sources, options.rules), ...embedded]);
  run.diagnostics.sort((first, second) => compareText(first.message, second.message));
  return run;
}

class Optimization implements Optimized {
  readonly forms = new Map<string, StoredForms>();
  readonly addedFiles = new Map<string, StoredFile>();
  readonly diagnostics: Diagnostic[] = [];
  fileCount = 0;

  constructor(
    private readonly graph: ContentGraph,
    private readonly options: Options,
  ) {}

  warn(message: string, suggestion: string): void {
    this.diagnostics.push({ ...this.graph.document.placeOf([]), severity: "warning", message, suggestion });
  }

  /** Gives the jobs for the images that it has taken out of them. */
  async rewriteScenesAsync(all: readonly ContentFile[]): Promise<TextureJob[]> {
    const { graph } = this;
    const { rules, pack, onProgress } = this.options;
    const scenes = all.filter(({ key }) => !rules.settingsOf(key).exempt);
    const decoder = await findDecoderAsync("meshopt", graph.document.file, graph.cache);
    const sceneOptions = { pack, mayUseMeshopt: !!decoder, onWork: () => void this.fileCount++ };
    const jobs = new Map<string, TextureJob>();
    for (const [done, scene] of scenes.entries()) {
      onProgress?.({ phase: "packing", isOptimizing: true, done, total: scenes.length, path: scene.key });
      const optimized = await this.#orWarnAsync(quote(scene.key), optimizeSceneAsync(scene, graph, sceneOptions));
      if (!optimized) continue;
      this.forms.set(scene.key, { high: optimized.high });
      const usesMeshopt = optimized.high.facts.decoders?.includes("meshopt");
      for (const file of (usesMeshopt && decoder) || []) this.addedFiles.set(file.key, storeAsItIs(file));
      this.#addImageJobs(scene, optimized, jobs);
    }
    return [...jobs.values()];
  }

  async optimizeTexturesAsync(jobs: readonly TextureJob[]): Promise<void> {
    if (jobs.length === 0) return;
    const { versions } = await importSharpAsync();
    /** Identical files with the same settings are worked on once. */
    const results = new Map<string, Promise<StoredForms | undefined>>();
    const keyOf = ({ source, format, settings }: TextureJob) =>
      `${OPTIMIZED_KEYS}${JSON.stringify([versions.sharp, format, source.hash.slice(0, 32), Object.entries(settings).sort()])}`;
    let done = 0;
    // With the largest first, no core is left alone with one at the end.
    const largestFirst = jobs.toSorted((first, second) => second.source.size - first.source.size);
    await forEachAsync(largestFirst, Math.min(availableParallelism(), MOST_AT_ONCE), async (job) => {
      this.options.onProgress?.({
        phase: "packing",
        isOptimizing: true,
        done: done++,
        total: jobs.length,
        path: job.path,
      });
      const key = keyOf(job);
      if (!results.has(key)) results.set(key, this.#orWarnAsync(quote(job.path), this.#formsAsync(job, key)));
      await results.get(key);
    });
    for (const job of jobs) {
      const forms = { ...(await results.get(keyOf(job))) };
      // No game reads the source of an embedded image, so its best form takes that place.
      if (forms.high && this.addedFiles.has(job.key)) {
        this.addedFiles.set(job.key, forms.high);
        delete forms.high;
      }
      this.forms.set(job.key, forms);
    }
  }

  async #formsAsync(job: TextureJob, key: string): Promise<StoredForms> {
    const files = await deriveFilesAsync(this.graph.cache, key, () => (this.fileCount++, makeFormsAsync(job)));
    const named = files.flatMap(({ facts: { names, ...facts }, ...file }) =>
      names.map((name) => [name, { ...file, facts }] as const),
    );
    return Object.fromEntries(named);
  }

  /** An image that several scenes embed is stored once, as well as the most demanding of them wants it. */
  #addImageJobs(scene: ContentFile, { images }: OptimizedScene, jobs: Map<string, TextureJob>): void {
    const { maxSize, quality, role: ruledRole } = this.options.rules.settingsOf(scene.key);
    for (const source of images) {
      const { key, role: usedRole } = source.facts.image!;
      const own = { maxSize, quality, role: ruledRole ?? usedRole };
      const earlier = jobs.get(key)?.settings ?? own;
      // With no rule, a size has no limit, and a quality is one of two.
      const maxSizes = [own.maxSize ?? Infinity, earlier.maxSize ?? Infinity];
      const qualities = [own.quality ?? 0, earlier.quality ?? 0];
      const isQualityRuled = !qualities.includes(0) || Math.max(...qualities) >= QUALITY.better;
      const settings = {
        maxSize: maxSizes.includes(Infinity) ? undefined : Math.max(...maxSizes),
        quality: isQualityRuled ? Math.max(...qualities) : undefined,
        role: strictestRole([own.role, earlier.role]),
      };
      jobs.set(key, { key, path: `an image in ${scene.key}`, source, format: formatOf(key), settings });
      this.addedFiles.set(key, source);
    }
  }

  /** A file that cannot be optimized is stored as it is. A missing package, or a source that changes, ends the build. */
  async #orWarnAsync<Result>(subject: string, work: Promise<Result>): Promise<Result | undefined> {
    try {
      return await work;
    } catch (error) {
      if (error instanceof AddressablesError && error.code !== "INVALID_SCENE") throw error;
      const reason = messageOf(error).split("\n")[0];
      this.warn(`${subject} is not optimized: ${reason}.`, "Export it again, or exempt it with a rule.");
      return undefined;
    }
  }
}
