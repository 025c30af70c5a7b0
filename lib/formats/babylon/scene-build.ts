import type { Material } from "@babylonjs/core/Materials/material.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { isAbortError } from "../../common/abort.js";
import { AddressablesError, messageOf } from "../../common/errors.js";
import { listOf } from "../../content/babylon/host-lists.js";
import { HostIsolation } from "../../content/lifecycle/isolation.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ContentLoad, WarningOptions } from "../content-load.js";
import { type BabylonDocument, geometriesOf, labelOf, type Parsed } from "./document.js";
import type { FileUse } from "./file-references.js";
import { ObjectIndex } from "./object-index.js";
import { PendingTextures } from "./pending-textures.js";
import { PostponedWork } from "./postponed-work.js";

const OPTIONAL_LISTS = [
  "particleSystems",
  "spriteManagers",
  "lensFlareSystems",
  "effectLayers",
  "actionManagers",
] as const;

/** The building of one .babylon document: what its steps share, and the loop that runs them in slices. */
export class SceneBuild {
  readonly host: Scene;
  readonly container: AssetContainer;
  readonly isolation: HostIsolation;
  readonly index = new ObjectIndex();
  readonly textures: PendingTextures;
  /** Each material, by what the file says of it. */
  readonly materials = new Map<Parsed, Material>();
  private readonly postponed = new PostponedWork();
  private readonly expectedSteps: number;
  private steps = 0;
  private warnings: [message: string, options?: WarningOptions][] = [];

  /** Requests the file's textures. */
  constructor(
    readonly document: BabylonDocument,
    readonly content: SceneContent,
    readonly load: ContentLoad,
    private readonly uses: readonly FileUse[],
  ) {
    this.host = content.host;
    this.container = content.container;
    this.isolation = new HostIsolation(content);
    this.textures = new PendingTextures(this.uses, load);
    const nodeCount = document.meshes.length + document.transformNodes.length;
    this.expectedSteps = 1 + document.materials.length + geometriesOf(document).length + nodeCount * 2;
  }

  /** The places where the file names other files of one kind. */
  usesOf(kind: FileUse["kind"]): FileUse[] {
    return this.uses.filter((use) => use.kind === kind);
  }

  /** Calls `step` for each item in isolation, where the host holds only this file's objects. */
  async eachAsync<T extends { name?: unknown }>(
    kind: string,
    items: readonly T[],
    step: (item: T) => unknown,
  ): Promise<void> {
    const { load, isolation, textures } = this;
    const setting = { useDelayedTextureLoading: true, ...this.postponed.setting };
    for (let next = 0; next < items.length; await load.slicer.pauseIfSpent()) {
      const slice = () => {
        do step(items[next++]!);
        while (next < items.length && !load.slicer.isSpent);
      };
      const first = next;
      try {
        textures.intercept(this.content, () => isolation.run(slice, setting));
      } catch (error) {
        if (error instanceof AddressablesError || isAbortError(error)) throw error;
        const what = `the ${kind} ${labelOf(items[next - 1] ?? {})}`;
        throw load.error(`${what} cannot be built (${messageOf(error)}). Export the scene again.`, error);
      }
      for (const [message, options] of this.warnings.splice(0)) load.warn(message, options);
      this.steps += next - first;
      load.report("build", Math.min(1, this.steps / this.expectedSteps));
    }
  }

  /** Like `eachAsync`, for parts that the scene can do without. */
  eachOptionalAsync<T extends Parsed>(
    kind: string,
    items: readonly T[],
    step: (item: T) => unknown,
    warning?: WarningOptions,
  ): Promise<void> {
    return this.eachAsync(kind, items, (item) => {
      const counts = OPTIONAL_LISTS.map((name) => listOf(this.host, name).length);
      try {
        step(item);
      } catch (error) {
        const halfBuilt = OPTIONAL_LISTS.flatMap((name, at) => listOf(this.host, name).slice(counts[at]));
        for (const part of halfBuilt as IDisposable[]) part.dispose();
        this.warn(`the ${kind} ${labelOf(item)} is left out: ${messageOf(error)}`, { ...warning, cause: error });
      }
    });
  }

  /** Runs what parsers have left for when the scene has loaded. */
  runPostponedAsync(): Promise<void> {
    const steps = this.postponed.take(this.host).map((run) => ({ name: "executeWhenReady", run }));
    return this.eachOptionalAsync("work given to", steps, ({ run }) => run());
  }

  /** Keeps a warning until the slice ends, because the application's listeners must not run in isolation. */
  warn(message: string, options?: WarningOptions): void {
    this.warnings.push([message, options]);
  }
}
