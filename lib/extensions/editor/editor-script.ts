import { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import { Material } from "@babylonjs/core/Materials/material.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import {
  _applyScriptsForObject,
  _removeRegisteredScriptInstance,
  scriptsDictionary,
  type IRegisteredScript,
  type ScriptMap,
} from "babylonjs-editor-tools";
import type { IScript, Ownable } from "../../index.js";
import { assetPathsOf, type ScriptEntry } from "./files.js";
import { createGui, type LoadedAssets } from "./loaded-assets.js";
import { guisOf, sceneAssetsOf, WITHOUT_GUIS } from "./tools-internals.js";
import { setValues, withValues } from "./with-values.js";

/** The scene or prefab instance that a script runs in. */
export interface ScriptScope {
  readonly container: AssetContainer;
  readonly modules: ScriptMap;
  readonly assets: LoadedAssets;
  /** Gives an instance's copy of one of the container's objects. */
  copyOf<T>(this: void, object: T): T;
}

type ScriptOwner = Parameters<typeof scriptsDictionary.get>[0];

/**
 * One of the Editor's scripts on one object. The package constructs it and applies its decorators, and the manager's
 * updater drives it. So it is quiet while held, goes along with its node, and what it makes ends with its scene.
 */
export class EditorScript implements IScript {
  readonly #object: ScriptOwner;
  readonly #host: Scene;
  #registered?: IRegisteredScript;
  #hasStarted = false;
  #own?: (thing: Ownable) => void;
  /** One for each `@guiFromAsset`. */
  #guis: (AdvancedDynamicTexture | undefined)[] = [];

  constructor(
    object: object,
    private readonly entry: ScriptEntry,
    private readonly scope: ScriptScope,
  ) {
    this.#object = object as ScriptOwner;
    this.#host = scope.container.scene;
  }

  /** What a kept node needs from the scene that it came from. */
  get resources(): object[] {
    const script = this.#running?.instance;
    if (!script) return [];
    const values = Object.keys(this.entry.values ?? {}).map((name) => Reflect.get(script, name) as unknown);
    return [
      ...this.#assetPaths.flatMap((path) => this.scope.assets.resources.get(path) ?? []),
      ...values.filter((value) => value instanceof Material || value instanceof BaseTexture),
    ];
  }

  /** Called as its part starts. What is made now is the part's, and so goes along with a kept node. */
  takeAssets(own: (thing: Ownable) => void): void {
    const { assets, modules } = this.scope;
    const Script = modules[this.entry.key]!.default;
    const paths = this.#assetPaths;
    this.#own = own;
    if (paths.length > 0) own(assets.use(paths, this.#host));
    this.#guis = guisOf(Script).map(({ pathInAssets }) => {
      const data = assets.guis.get(`assets/${pathInAssets}`);
      const gui = data && createGui(data, this.#host);
      if (gui) own(() => gui.getScene() && gui.dispose());
      return gui;
    });
  }

  rise(): void {
    this.#hasStarted = false;
    this.#naming("its constructor", () => {
      this.#registered = this.#construct();
      const { instance, observers } = this.#registered;
      // With these the package would drive it.
      observers.onStartObserver?.remove(true);
      observers.onUpdateObserver?.remove(true);
      // Otherwise they would end with the scene, and not with the node.
      for (const input of [observers.keyboardObserver, observers.pointerObserver]) if (input) this.#own!(input);
      this.#giveGuis(instance);
    });
  }

  tick(): void {
    const script = this.#running?.instance;
    if (!this.#hasStarted) {
      this.#hasStarted = true;
      this.#naming("onStart", () => script?.onStart?.(this.#object));
    }
    if (this.#running) this.#naming("onUpdate", () => script?.onUpdate?.(this.#object));
  }

  stop(): void {
    const running = this.#running;
    if (running) _removeRegisteredScriptInstance(this.#object, running);
    if (scriptsDictionary.get(this.#object)?.length === 0) scriptsDictionary.delete(this.#object);
    this.#registered = undefined;
  }

  get #assetPaths(): string[] {
    return [...assetPathsOf(this.entry), ...sceneAssetsOf(this.scope.modules[this.entry.key]!.default)];
  }

  /** The package stops a script itself when its node is disposed, and in `removeDefault`. */
  get #running(): IRegisteredScript | undefined {
    return scriptsDictionary.get(this.#object)?.find((each) => each === this.#registered);
  }

  #construct(): IRegisteredScript {
    const { entry, scope } = this;
    const [object, host] = [this.#object, this.#host];
    const module = scope.modules[entry.key]!;
    const Script = module.default;
    const undo: (() => void)[] = [];
    // Only the decorators, which come after the constructor, are given a host with this scene's objects first.
    function construct() {
      const script = new Script!(object);
      undo.push(setValues(host, lookUpsIn(scope)), setValues(script.constructor, { ...WITHOUT_GUIS }));
      scope.assets.offerToScripts();
      return script;
    }
    const modules = { [entry.key]: Script ? { default: construct } : module } as ScriptMap;
    // The package takes the scripts from the object's metadata, which the constructor may also read or change.
    const holder = object as { metadata: object | null };
    try {
      withValues(holder, holder.metadata ? {} : { metadata: {} }, () =>
        withValues(holder.metadata!, { scripts: [entry] }, () => _applyScriptsForObject(host, object, modules, "")),
      );
    } finally {
      for (const each of undo) each();
    }
    // The package has added this, to stop the scene's own script with the host.
    if (object === host) host.onDisposeObservable.observers.at(-1)?.remove(true);
    return scriptsDictionary.get(object)!.at(-1)!;
  }

  #giveGuis(script: object): void {
    for (const [at, decorated] of guisOf(script.constructor).entries()) {
      const gui = this.#guis[at];
      if (!gui) continue;
      Reflect.set(script, decorated.propertyKey, gui);
      decorated.onGuiCreated?.(script, gui);
    }
  }

  #naming(step: string, work: () => unknown): void {
    try {
      work();
    } catch (cause) {
      throw new Error(`"${this.entry.key}" failed in ${step}: ${String(cause)}`, { cause });
    }
  }
}

/** The decorators search the whole host, where another loaded scene can have the same names and ids. */
function lookUpsIn({ container, copyOf }: ScriptScope): Record<string, unknown> {
  const host = container.scene;
  const find =
    <T extends object>(list: readonly T[], key: keyof T, inHost: ((value: string) => unknown) | undefined) =>
    (value: string) =>
      copyOf(list.find((each) => each[key] === value)) ?? inHost?.call(host, value) ?? null;
  const { transformNodes, meshes, lights, cameras, animationGroups, particleSystems } = container;
  const nodes = [meshes, transformNodes, lights, cameras].flat();
  const sounds = container.sounds ?? [];
  const methods = host as unknown as Record<string, ((value: string) => unknown) | undefined>;
  return {
    getNodeByName: find(nodes, "name", methods.getNodeByName),
    getNodeById: find(nodes, "id", methods.getNodeById),
    getAnimationGroupByName: find(animationGroups, "name", methods.getAnimationGroupByName),
    getSoundByName: find(sounds, "name", sounds.length > 0 ? methods.getSoundByName : undefined),
    particleSystems: [...particleSystems.map(copyOf), ...host.particleSystems],
    soundTracks: [{ soundCollection: sounds.map(copyOf) }, ...(host.soundTracks ?? [])],
  };
}
