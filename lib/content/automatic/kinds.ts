// Everything that a defined scene can come to own: where Babylon lists it, and how it is ended.
import type { Animatable } from "@babylonjs/core/Animations/animatable.js";
import type { Layer } from "@babylonjs/core/Layers/layer.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { PostProcessRenderPipeline } from "@babylonjs/core/PostProcesses/RenderPipeline/postProcessRenderPipeline.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable, Scene } from "@babylonjs/core/scene.js";
import { audioEngines, audioNodesOf, legacySoundsOf } from "../babylon/audio.js";
import { freeWireframeBuffer, pipelinesOf } from "../babylon/effects.js";
import { servesTransmission } from "../babylon/gltf.js";
import type { HostListName } from "../babylon/host-lists.js";
import { forgetGeometry } from "../babylon/meshes.js";
import { observerServes } from "../babylon/observers.js";
import { stopObservingImageProcessing } from "../babylon/textures.js";
import { bodiesOf, pluginOf, unlistedPhysicsOf } from "./physics.js";

export interface Kind<Thing = object> {
  list(host: Scene): readonly Thing[];
  end(thing: Thing, host: Scene): void;
  /** Belongs to the engine or the page, so that two hosts can both see it. */
  readonly isShared?: boolean;
  /** Claimed only when a setup makes it. At other times it is too likely to be the application's. */
  readonly onlyInSetup?: boolean;
  /** One of our glTF loads can make it, and holds it nowhere that we can see until that load ends. */
  readonly mayBeOfLoad?: boolean;
  /** Says which of the listed things are of this kind. */
  accepts?(thing: Thing, host: Scene): boolean;
}

/** A thing, and its kind. */
export type Entry = readonly [thing: object, kind: Kind];

const NONE: readonly never[] = [];
const dispose = (thing: object) => (thing as IDisposable).dispose();

/** Disposed a second time, as a GUI does to its layer, some things take the last of their kind out of the host. */
function disposeForGood(thing: object): void {
  dispose(thing);
  Object.assign(thing, { dispose() {} });
}

/** A kind of any thing, so that kinds can stand in one list. */
const kind = <Thing extends object>(description: Kind<Thing>): Kind => description;

/** Some of the host's lists exist only once their feature is used. */
function inHost<Thing extends object>(
  name: HostListName | "objectRenderers" | "frameGraphs",
  more: Partial<Kind<Thing>> = {},
) {
  return kind<Thing>({
    list: (host) => (Reflect.get(host, name) as Thing[] | undefined) ?? NONE,
    end: dispose,
    ...more,
  });
}

type AnyObserver = Observer<unknown>;

export const observablesOf = (holder: object | undefined): Observable<unknown>[] =>
  Object.values(holder ?? {}).filter((value): value is Observable<unknown> => value instanceof Observable);

const observersOf = (observables: readonly (Pick<Observable<never>, "observers"> | undefined)[]) =>
  observables.flatMap((observable) => observable?.observers ?? []) as AnyObserver[];

/** Those that run a game's code in each frame. */
export const frameObservablesOf = (host: Scene): (Observable<Scene> | undefined)[] => [
  host.onBeforeAnimationsObservable,
  host.onAfterAnimationsObservable,
  host.onBeforeStepObservable,
  host.onAfterStepObservable,
  host.onBeforePhysicsObservable,
  host.onAfterPhysicsObservable,
  host.onBeforeRenderObservable,
  host.onAfterRenderObservable,
];

const isNotForHost = (observer: AnyObserver, host: Scene) =>
  !observerServes(observer, "host") && !servesTransmission(observer, host);

function removeObserver(observer: AnyObserver, host: Scene): void {
  // An observable remembers its scheduler, and would run no later coroutine if only the observer went.
  const isScheduler = observerServes(observer, "coroutines");
  const scheduled = isScheduler ? observablesOf(host).find(({ observers }) => observers.includes(observer)) : undefined;
  scheduled?.cancelAllCoroutines();
  observer.remove(true);
}

export const OBSERVERS = kind<AnyObserver>({
  list: (host) =>
    observersOf(
      [...observablesOf(host), ...observablesOf(pluginOf(host))].filter(
        (each) => each !== (host.onDisposeObservable as unknown),
      ),
    ),
  accepts: isNotForHost,
  end: removeObserver,
});

/** These are called, since a scene's unload is its end of the host. That also frees its containers and gizmo layers. */
export const DISPOSE_OBSERVERS = kind<AnyObserver>({
  list: (host) => observersOf([host.onDisposeObservable]),
  accepts: isNotForHost,
  mayBeOfLoad: true,
  end(observer, host) {
    host.onDisposeObservable.notifyObserver(observer, host);
    observer.remove(true);
  },
});

export const NODES: readonly Kind[] = (["cameras", "lights", "transformNodes", "meshes"] as const).map((name) =>
  inHost<Node>(name, { end: (node) => node.dispose(true) }),
);

/** What is seen, heard or felt by itself. It ends with its scene, in this order, before the nodes. */
export const STANDALONE: readonly Kind[] = [
  inHost("animationGroups"),
  kind<PostProcessRenderPipeline>({
    list: pipelinesOf,
    end(pipeline, host) {
      const manager = host.postProcessRenderPipelineManager;
      // First, because Babylon's pipelines free their post-processes only for the cameras that they still have.
      pipeline.dispose();
      // The base class's `dispose` does neither of these.
      manager.detachCamerasFromRenderPipeline(pipeline.name, [...pipeline.cameras]);
      manager.removePipeline(pipeline.name);
    },
  }),
  inHost("frameGraphs"),
  inHost("effectLayers"),
  inHost<Layer>("layers", {
    end(layer) {
      // It would dispose its texture, which may be another's.
      layer.texture = null;
      disposeForGood(layer);
    },
  }),
  inHost("lensFlareSystems", { end: disposeForGood }),
  inHost("spriteManagers", { end: disposeForGood }),
  inHost<IParticleSystem>("particleSystems", {
    end(system, host) {
      system.dispose(false, true, true);
      freeWireframeBuffer(system, host.getEngine());
    },
  }),
  inHost("reflectionProbes"),
  kind({ list: legacySoundsOf, end: dispose }),
  kind({
    list: (host) => host.lights.flatMap((light) => [...(light.getShadowGenerators()?.values() ?? [])]),
    end: dispose,
  }),
  kind({ list: (host) => [...unlistedPhysicsOf(host).constraints], end: dispose }),
  kind({ list: bodiesOf, end: dispose }),
  inHost("actionManagers"),
];

/**
 * What other objects are made of. Babylon makes much of this on first use, for whichever object needs it, so it ends
 * with its scene only if nothing that stays refers to it. It ends in this order, after the nodes.
 */
export const COMPONENTS: readonly Kind[] = [
  DISPOSE_OBSERVERS,
  kind<Animatable>({
    list: (host) => host.animatables,
    end: (animatable) => animatable.stop(undefined, undefined, undefined, true),
  }),
  kind({ list: () => audioEngines().flatMap((engine) => engine.sounds), end: dispose, isShared: true }),
  kind({
    list: () => audioEngines().flatMap(audioNodesOf),
    // A bus, and not a sound or an engine's main bus.
    accepts: (node) => "outBus" in node && !("play" in node),
    end: dispose,
    isShared: true,
  }),
  inHost<PostProcess>("postProcesses", {
    end(postProcess, host) {
      for (const camera of host.cameras) camera.detachPostProcess(postProcess);
      postProcess.dispose();
    },
  }),
  inHost("multiMaterials"),
  inHost("materials", { mayBeOfLoad: true }),
  inHost("skeletons"),
  inHost("morphTargetManagers"),
  inHost<Geometry>("geometries", {
    end(geometry, host) {
      geometry.dispose();
      forgetGeometry(host, geometry);
    },
  }),
  inHost("textures", {
    mayBeOfLoad: true,
    end(texture) {
      stopObservingImageProcessing(texture);
      dispose(texture);
    },
  }),
  inHost("objectRenderers", { mayBeOfLoad: true }),
  kind({ list: (host) => [...unlistedPhysicsOf(host).shapes], end: dispose }),
  OBSERVERS,
  kind<AnyObserver>({
    list: (host) => observersOf([host.imageProcessingConfiguration.onUpdateParameters]),
    // Materials observe this too, and stop by themselves.
    accepts: (observer) => observerServes(observer, "image processing"),
    end: removeObserver,
  }),
  kind<AnyObserver>({
    list(host) {
      const {
        onResizeObservable,
        onBeginFrameObservable,
        onEndFrameObservable,
        onCanvasBlurObservable,
        onCanvasFocusObservable,
      } = host.getEngine();
      return observersOf([
        onResizeObservable,
        onBeginFrameObservable,
        onEndFrameObservable,
        onCanvasBlurObservable,
        onCanvasFocusObservable,
      ]);
    },
    isShared: true,
    onlyInSetup: true,
    mayBeOfLoad: true,
    end: removeObserver,
  }),
];

export const ALL_KINDS: readonly Kind[] = [...STANDALONE, ...NODES, ...COMPONENTS];

/** Those of these entries whose things Babylon still lists. */
export function stillListed(host: Scene, entries: readonly Entry[]): Entry[] {
  const lists = new Map<Kind, Set<object>>();
  return entries.filter(([thing, kind]) => {
    if (!lists.has(kind)) lists.set(kind, new Set(kind.list(host)));
    return lists.get(kind)!.has(thing);
  });
}

/** Those of these things that are of any kind. */
export function entriesOf(host: Scene, things: readonly object[]): Entry[] {
  const wanted = new Set(things);
  return ALL_KINDS.flatMap((kind) =>
    kind.list(host).flatMap((thing): Entry[] => (wanted.has(thing) ? [[thing, kind]] : [])),
  );
}
