import type { Light } from "@babylonjs/core/Lights/light.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { abortable, abortError, isAbortError, onAbort, throwIfAborted } from "../common/abort.js";
import { AddressablesError, type AddressablesErrorCode, messageOf } from "../common/errors.js";
import type { Limits } from "../common/limits.js";
import { TimeSlicer } from "../common/time-slicer.js";
import { noteContainerObservers } from "../content/babylon/container-observers.js";
import { isHeadless } from "../content/babylon/host.js";
import { exempt } from "../content/kinds/exempt.js";
import type { SceneContent } from "../content/lifecycle/scene-content.js";
import { compileAsync } from "../content/warm-up/compile.js";
import { leavesWith } from "../content/warm-up/conditions.js";
import type { ContentSource, SourceFile } from "./content-source.js";
import { distinctExtensions } from "./extensions/extension-list.js";
import type { ContentExtension } from "./extensions/extension.js";
import { formatOf } from "./format-kinds.js";

export interface ContentOptions {
  readonly signal: AbortSignal;
  readonly limits: Limits;
  /** Makes a warning fail the load, unless it is only advice. */
  readonly strict: boolean;
  readonly budgetMs: () => number;
  readonly extensions: readonly ContentExtension[];
  /** How the host will be when this enters, so that shaders compile while files arrive. Prefabs have none. */
  readonly nextState?: { readonly activates: boolean; readonly leaving: () => readonly SceneContent[] };
  /** How many files lie between this one and the one that was asked for. */
  readonly depth?: number;
  onWarning(this: void, warning: AddressablesError, isAdvice: boolean): void;
  /** Building, decoding and compiling, from 0 to 1. */
  onBuildProgress(this: void, fraction: number): void;
}

export interface WarningOptions {
  readonly code?: AddressablesErrorCode;
  readonly cause?: unknown;
  /** The game may not need what is missing, or may supply it in code. So this fails no load, even a strict one. */
  readonly isAdvice?: boolean;
}

const MOST_DEPTH = 16;

type Phase = "build" | "decode" | "compile";
const PHASE_SHARES: Record<Phase, number> = { build: 0.4, decode: 0.3, compile: 0.3 };

/** One load in progress: what every format needs, and the one place that cleans up after a failure. */
export class ContentLoad {
  readonly url: string;
  readonly limits: Limits;
  /** Aborted by the caller, by the host's disposal and by the first failure of any part. */
  readonly signal: AbortSignal;
  readonly slicer: TimeSlicer;
  readonly isHeadless: boolean;
  readonly extensions: readonly ContentExtension[];
  /** The files to try in place of a texture's own, by its reference. */
  readonly preferredFiles = new Map<string, readonly string[]>();
  private readonly controller = new AbortController();
  private readonly done: Record<Phase, number> = { build: 0, decode: 0, compile: 0 };
  private readonly unstoppable: Promise<unknown>[] = [];
  private readonly warned = new Set<string>();
  private content: SceneContent | null = null;
  private failure: Error | null = null;

  constructor(
    readonly source: ContentSource,
    readonly main: SourceFile,
    readonly host: Scene,
    private readonly options: ContentOptions,
    private readonly loadContentAsync: (
      source: ContentSource,
      host: Scene,
      options: ContentOptions,
    ) => Promise<SceneContent>,
  ) {
    this.url = main.url;
    this.limits = options.limits;
    this.extensions = options.extensions;
    this.signal = this.controller.signal;
    this.slicer = new TimeSlicer(options.budgetMs, this.signal);
    this.isHeadless = isHeadless(host);
    noteContainerObservers(host);
  }

  async runAsync(loadFormat: (load: ContentLoad) => Promise<SceneContent>): Promise<SceneContent> {
    const { host, options } = this;
    const cancel = () => this.fail(abortError(options.signal.reason ?? "The host was disposed."));
    const stopListening = onAbort(options.signal, cancel);
    const hostObserver = exempt(host.onDisposeObservable.add(cancel));
    try {
      if (host.isDisposed) cancel();
      throwIfAborted(this.signal);
      const content = await loadFormat(this);
      throwIfAborted(this.signal);
      options.onBuildProgress(1);
      return content;
    } catch (error) {
      this.fail(error);
      // Babylon goes on with a decode that has begun, and would write to what is freed under it.
      if (!host.isDisposed) await Promise.allSettled(this.unstoppable);
      await this.content?.disposeAsync(options.budgetMs);
      throw this.failure!;
    } finally {
      stopListening();
      hostObserver.remove(true);
    }
  }

  /** Names what to free if the load fails. */
  own(content: SceneContent): SceneContent {
    return (this.content = content);
  }

  /** Marks work that must end before a failed load's content is freed. */
  mustFinish<T>(work: Promise<T>): Promise<T> {
    this.unstoppable.push(work);
    return abortable(work, this.signal);
  }

  /** Lets work run beside the build. Its failure ends the load at once, whether or not it is awaited yet. */
  alongside<T>(work: Promise<T>): Promise<T> {
    work.catch((error) => this.fail(error));
    return work;
  }

  error(message: string, cause?: unknown, code: AddressablesErrorCode = "INVALID_SCENE"): AddressablesError {
    return new AddressablesError(code, `${this.url}: ${message}`, { url: this.url, cause });
  }

  warn(problem: string | AddressablesError, { code, cause, isAdvice = false }: WarningOptions = {}): void {
    const warning = typeof problem === "string" ? this.error(problem, cause, code) : problem;
    if (this.signal.aborted || this.warned.has(warning.message)) return;
    this.warned.add(warning.message);
    if (this.options.strict && !isAdvice) this.fail(warning);
    else this.options.onWarning(warning, isAdvice);
  }

  read(reference: string): Promise<SourceFile> {
    return this.alongside(this.readOrReject(reference));
  }

  /** Unlike `read`, a failure is the caller's to deal with. */
  readOrReject(reference: string): Promise<SourceFile> {
    return abortable(
      this.preferring(reference, () => this.source.readAsync(reference)),
      this.signal,
    );
  }

  /** Reads a texture or sound. One that the scene may go without is a warning and `null`; other failures fail the load. */
  readOptional(reference: string): Promise<SourceFile | null> {
    const found = this.preferring(reference, () => this.source.readOptionalAsync(reference));
    const reading = abortable(found, this.signal).then((outcome) => {
      if (!(outcome instanceof AddressablesError)) return outcome;
      const { code, url, status } = outcome;
      const message = `${this.url} loads without "${reference}". ${outcome.message}`;
      this.warn(new AddressablesError(code, message, { url, status, cause: outcome }));
      return null;
    });
    return this.alongside(reading);
  }

  /** Builds a file that this one names. The caller owns it. */
  loadInnerAsync(reference: string, extensions: readonly ContentExtension[]): Promise<SceneContent> {
    const { source, signal } = this;
    const depth = (this.options.depth ?? 0) + 1;
    if (depth > MOST_DEPTH) {
      const problem = `an extension loads files within files ${MOST_DEPTH} deep, at "${reference}". Check for a cycle.`;
      throw this.error(problem, undefined, "LIMIT_EXCEEDED");
    }
    const inner = {
      ...source,
      format: formatOf(reference),
      readMainAsync: () => source.readAsync(reference),
      seal() {},
    };
    return this.loadContentAsync(inner, this.host, {
      ...this.options,
      signal,
      extensions: distinctExtensions([...this.extensions, ...extensions]),
      depth,
      nextState: undefined,
      onBuildProgress() {},
    });
  }

  /** Warns of something that the file needs and the host lacks. */
  warnOfMissing(problem: string, options?: WarningOptions): void {
    this.warn(problem, { code: "MISSING_CAPABILITY", ...options });
  }

  /** Whether the file's settings will apply. A prefab's never do. */
  get isScene(): boolean {
    return !!this.options.nextState;
  }

  hasExtension(name: string): boolean {
    return this.extensions.some((extension) => extension.name === name);
  }

  /** The host's lights that will still be there when this enters. */
  get stayingLights(): Light[] {
    const leaving = this.options.nextState?.leaving() ?? [];
    return this.host.lights.filter((light) => !leavesWith(leaving, light));
  }

  report(phase: Phase, fraction: number): void {
    this.done[phase] = Math.max(this.done[phase], fraction);
    const phases = Object.keys(PHASE_SHARES) as Phase[];
    this.options.onBuildProgress(phases.reduce((sum, each) => sum + PHASE_SHARES[each] * this.done[each], 0));
  }

  /** Compiles the content's shaders, if it is to be shown. Those that need no image compile before `textures` ends. */
  async compileAsync(content: SceneContent, textures: Promise<unknown> = Promise.resolve()): Promise<void> {
    const { nextState } = this.options;
    if (nextState) {
      const active = nextState.activates ? content : undefined;
      await compileAsync(this.host, [content], { leaving: nextState.leaving(), active }, this.slicer, {
        textures,
        onProgress: (fraction) => this.report("compile", fraction),
        onStuck: (message) => this.warn(message),
      });
    }
    await textures;
  }

  private async preferring<T>(reference: string, readOwnAsync: () => Promise<T>): Promise<SourceFile | T> {
    for (const candidate of this.preferredFiles.get(reference) ?? []) {
      const outcome = await this.source.readOptionalAsync(candidate);
      if (!(outcome instanceof AddressablesError)) return { ...outcome, format: outcome.format ?? formatOf(candidate) };
    }
    return readOwnAsync();
  }

  private fail(error: unknown): void {
    const isOurs = error instanceof AddressablesError || isAbortError(error);
    this.failure ??= isOurs ? error : this.error(`it cannot be built (${messageOf(error)}). Export it again.`, error);
    this.controller.abort();
  }
}
