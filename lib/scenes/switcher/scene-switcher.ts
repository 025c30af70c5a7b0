import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { Observable, Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene, SceneOptions } from "@babylonjs/core/scene.js";
import type { Addressables } from "../../addressables/addressables.js";
import { AddressablesError } from "../../common/errors.js";
import { readExtensions } from "../../formats/extensions/extension-list.js";
import type { ContentExtension } from "../../formats/extensions/extension.js";
import type { SceneHandler, SceneHandlerClass } from "../../handlers/scene-handler.js";
import {
  addressablesFor,
  type AdvancedSceneManager,
  type AdvancedSceneManagerOptions,
} from "../advanced-scene-manager.js";
import type { SwitchOptions, ReloadOptions } from "../contracts/transition-options.js";
import type { DefinedScene, DefineHandlerOptions, DefineOptions, SceneSetup } from "../defined/defined-scene.js";
import { readBudget } from "../manager-options.js";
import type { AsyncSceneOperation } from "../operations/async-scene-operation.js";
import { type AnyOperation, OperationState } from "../operations/operation-state.js";
import { type SceneParameters, type SceneReferences, toParameters } from "../references/scene-parameters.js";
import type { SceneHandlerRegistry } from "../scene-handler-registry.js";
import type { OptionsFor } from "../scene-manager.js";
import { withDefaultScene } from "../state/default-scene.js";
import type { LoadedScene } from "../state/loaded-scene.js";
import { HeldSwitch } from "./held-switch.js";
import { SwitcherContext } from "./switcher-context.js";

/** Options of a {@link SceneSwitcher}. All but `sceneOptions` mean what they do for an {@link AdvancedSceneManager}. */
export interface SceneSwitcherOptions extends Pick<
  AdvancedSceneManagerOptions,
  "catalog" | "addressablesOptions" | "strict" | "frameBudgetMs"
> {
  /** For the constructor of each Babylon `Scene`. */
  sceneOptions?: SceneOptions;
  /** Such as `havok()`. They serve every level and prefab that `addressables` loads until this is disposed. */
  extensions?: readonly ContentExtension[];
}

/**
 * Runs a game that has a Babylon `Scene` for each level. A transition builds the next level unseen, in a new host with
 * its own manager, and then disposes the old one.
 *
 * @example
 * ```ts
 * const game = new SceneSwitcher(engine, { catalog: "content/catalog.json" });
 * game.define("menu", (scene) => buildMenu(scene.host));
 * engine.runRenderLoop(() => game.render());
 * await game.transitionAsync("menu", { loadingScreen: new LoadingScreen() });
 * ```
 */
export class SceneSwitcher {
  /** The engine that every level is made in. */
  readonly engine: AbstractEngine;
  /** Shared by all levels. What you load for one host ends with that host. */
  readonly addressables: Addressables;
  /** Says which handler class belongs to which scene, in every level. */
  readonly handlers: SceneHandlerRegistry;
  /** A new host has its manager, and nothing is loaded in it yet. Register scripts or enable physics here. */
  readonly onManagerCreatedObservable: Observable<AdvancedSceneManager>;
  /** The player can see a scene: its host is on show, and any loading screen has lifted. */
  readonly onSceneShownObservable: Observable<LoadedScene>;
  /** The warnings of every level's manager. */
  readonly onWarningObservable: Observable<AddressablesError>;
  /** Failures that no caller hears of, from the transitions and from every level's manager. */
  readonly onErrorObservable: Observable<Error>;

  readonly #context: SwitcherContext;
  readonly #operations = new Set<AnyOperation>();
  readonly #ownsAddressables: boolean;
  readonly #engineObserver: Observer<AbstractEngine>;
  readonly #stopKeepingFiles: () => void;
  readonly #dropExtensions: () => void;
  #isDisposed = false;

  /** Makes no host and fetches nothing until the first transition. Throws `INVALID_ARGUMENT` for a bad option. */
  constructor(engine: AbstractEngine, options: SceneSwitcherOptions = {}) {
    if (typeof engine?.runRenderLoop !== "function" || engine.isDisposed) {
      const message = "A SceneSwitcher takes a Babylon engine that is not disposed. It makes the scenes itself.";
      throw new AddressablesError("INVALID_ARGUMENT", message);
    }
    if (!options || typeof options !== "object") {
      throw new AddressablesError("INVALID_ARGUMENT", "The options must be an object, such as { catalog }.");
    }
    this.engine = engine;
    const frameBudgetMs = readBudget(options.frameBudgetMs);
    const extensions = readExtensions(options.extensions);
    this.addressables = addressablesFor(options);
    this.#dropExtensions = this.addressables.scenes.useExtensions(extensions);
    this.#ownsAddressables = this.addressables !== options.catalog;
    this.#stopKeepingFiles = this.addressables.scenes.keepUnhashedFiles();
    this.#context = new SwitcherContext(engine, this.addressables, { ...options, frameBudgetMs });
    const { definitions, events, managerCreated } = this.#context;
    this.handlers = definitions.handlers;
    this.onManagerCreatedObservable = managerCreated;
    this.onSceneShownObservable = events.shown;
    this.onWarningObservable = events.warning;
    this.onErrorObservable = events.error;
    this.#engineObserver = engine.onDisposeObservable.add(() => this.dispose());
  }

  /** The Babylon scene of the level on show, or `null` before the first transition has brought one. */
  get host(): Scene | null {
    return this.#context.shown?.host ?? null;
  }

  /** The manager of `host`, for additive loads and scripts, or `null`. In a setup, use `AdvancedSceneManager.from`. */
  get manager(): AdvancedSceneManager | null {
    return this.#context.shown?.manager ?? null;
  }

  /** True from the call of a transition until its screen has lifted, or it has failed. A held one does not count. */
  get isTransitioning(): boolean {
    return this.#context.transitions.isTransitioning;
  }

  /** Whether `dispose` has been called, or the engine has been disposed. */
  get isDisposed(): boolean {
    return this.#isDisposed;
  }

  /**
   * Makes a scene of a function. It can be loaded, held and unloaded like any other, by its name or by what this
   * returns, and all that is made for it ends with it. Throws `INVALID_ARGUMENT` for a name that is taken.
   *
   * @example
   * ```ts
   * const forest = game.define("forest", (scene) => scene.assets.instantiate("actors/hero"), { assets: ["actors/hero"] });
   * await game.transitionAsync(forest);
   * ```
   */
  define<Args = void>(name: string, setUp: SceneSetup<Args>, options?: DefineOptions<Args>): DefinedScene<Args, null>;
  /** Makes a scene of a handler class, whose `setupScene` builds it. The class then names the scene too. */
  define<Class extends SceneHandlerClass>(
    name: string,
    handler: Class,
    ...options: Class extends new () => unknown
      ? [options?: DefineHandlerOptions<Class>]
      : [options: DefineHandlerOptions<Class> & { create: () => InstanceType<Class> }]
  ): DefinedScene<InstanceType<Class>["args"], InstanceType<Class>>;
  /** Accepts nothing more. TypeScript 7 explains a bad call by the last overload alone, and this one names the option. */
  define<Args = void>(
    name: string,
    code: SceneSetup<Args> | (new () => SceneHandler<Args>),
    options?: DefineOptions<Args>,
  ): DefinedScene<Args>;
  define(name: string, code: unknown, options?: object): DefinedScene {
    this.#assertAlive();
    const { definitions, catalog } = this.#context;
    return definitions.add(name, code, options, catalog.catalogsIfAtHand);
  }

  /**
   * Builds these scenes in a new host, and then shows that in place of the old one. The setup runs unseen and takes no
   * input, so if it fails or is cancelled the old level stays playable. Transitions run one at a time, and a repeat of
   * the latest one shares its result.
   *
   * @example
   * ```ts
   * const next = game.transitionAsync("cave", { allowSceneActivation: false }); // built while this level plays
   * next.allowSceneActivation = true; // at the exit
   * ```
   */
  transitionAsync<Target extends SceneReferences | SceneHandlerClass>(
    scenes: Target,
    ...[options]: OptionsFor<Target, SwitchOptions>
  ): AsyncSceneOperation {
    const given: SwitchOptions = options ?? {};
    return this.#start(given, () => toParameters(scenes, given.setActive, true));
  }

  /** Replaces the level on show with a fresh copy of its active scene. Rejects with `NOT_LOADED` if there is none. */
  reloadAsync(options?: ReloadOptions): AsyncSceneOperation {
    return this.#start(options ?? {}, () => undefined);
  }

  /** Draws the level on show, or a 3D loading scene in its place. With neither it does nothing. Call it in each frame. */
  render(): void {
    const host = this.#context.drawn?.host;
    if (host) withDefaultScene(host, () => host.render());
  }

  /** Cancels all transitions and disposes every host. It also disposes `addressables`, unless you supplied that. */
  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#engineObserver.remove(true);
    for (const operation of this.#operations) operation.terminate("The scene switcher was disposed.");
    this.#context.dispose();
    this.#stopKeepingFiles();
    this.#dropExtensions();
    if (this.#ownsAddressables) this.addressables.dispose();
  }

  #start(options: SwitchOptions, readTargets: () => SceneParameters | undefined): AsyncSceneOperation {
    const operation = new OperationState(this.#context.events.report);
    this.#operations.add(operation);
    void operation.whenDone.then(() => this.#operations.delete(operation));
    return operation.start(options, () => {
      this.#assertAlive();
      return new HeldSwitch(this.#context, operation, readTargets(), options).runAsync();
    });
  }

  #assertAlive(): void {
    if (this.#isDisposed) throw new AddressablesError("DISPOSED", "This SceneSwitcher is disposed. Make a new one.");
  }
}
