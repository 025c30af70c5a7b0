import { Observable, type Observer } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { afterCall, followField, type Undo, undoAll } from "../../common/intercept.js";
import { servesTransmission } from "../babylon/gltf.js";
import { FIELDS } from "../babylon/host.js";
import { isBeingRemoved, observerServes } from "../babylon/observers.js";
import { defineKind, type Kind } from "./kind.js";
import { followPlugin, pluginOf } from "./physics.js";

type AnyObservable = Observable<unknown>;
type AnyObserver = Observer<unknown>;

/** The observables that run a game's code in each frame. */
const OF_FRAMES = ["Animations", "Step", "Physics", "Render"].flatMap((step) => [
  `onBefore${step}Observable`,
  `onAfter${step}Observable`,
]);

const OF_ENGINE = ["Resize", "BeginFrame", "EndFrame", "CanvasBlur", "CanvasFocus"].map(
  (each) => `on${each}Observable`,
);

const observableNamesOf = (holder: object) =>
  Object.keys(holder).filter((name) => Reflect.get(holder, name) instanceof Observable);

const observablesNamed = (holder: object, names: readonly string[]) =>
  names.flatMap((name) => (Reflect.get(holder, name) as AnyObservable | undefined) ?? []);

/** Watches each of these observables of the host, also those that it gets only when a feature is first used. */
function watchEach(host: Scene, names: readonly string[], watch: (observable: AnyObservable) => Undo): Undo {
  const isLate = (name: string) => FIELDS.lateObservables.includes(name);
  const atHand = observablesNamed(
    host,
    names.filter((name) => !isLate(name)),
  );
  return undoAll([...atHand.map(watch), ...names.filter(isLate).map((name) => followField(host, name, watch))]);
}

const namesOnHost = (host: Scene) => [...new Set([...observableNamesOf(host), ...FIELDS.lateObservables])];

export const watchObservablesOf = (host: Scene, watch: (observable: AnyObservable) => Undo): Undo =>
  watchEach(host, namesOnHost(host), watch);

const notingWith = (note: (observer: AnyObserver) => void) => (observable: object) =>
  afterCall(observable, "add", (_, observer) => observer && note(observer as AnyObserver));

/** Removed at once in the middle of a notification, an observer would make Babylon skip the next one. */
export const removeObserver = (observer: AnyObserver): void => observer.remove(true);

/** The observers of some observables, or those of them that pass a test. */
function observersOn(
  observablesOf: (host: Scene) => readonly object[],
  more: Partial<Kind<AnyObserver>> = {},
  accepts: (observer: AnyObserver, host: Scene) => boolean = () => true,
): Kind {
  return defineKind<AnyObserver>({
    list: (host) =>
      (observablesOf(host) as AnyObservable[]).flatMap(({ observers }) =>
        observers.filter((each) => !isBeingRemoved(each)),
      ),
    watch: (host, note) => undoAll(observablesOf(host).map(notingWith((each) => accepts(each, host) && note(each)))),
    end: removeObserver,
    ...more,
  });
}

export const FRAME_OBSERVERS = observersOn((host) => observablesNamed(host, OF_FRAMES), {
  watch: (host, note) => watchEach(host, OF_FRAMES, notingWith(note)),
});

const eventNamesOf = (host: Scene) =>
  namesOnHost(host).filter((name) => name !== "onDisposeObservable" && !OF_FRAMES.includes(name));

/** Those of the host's input and other events. */
export const EVENT_OBSERVERS = observersOn((host) => observablesNamed(host, eventNamesOf(host)), {
  watch: (host, note) => watchEach(host, eventNamesOf(host), notingWith(note)),
});

const observablesOfPlugin = (plugin: object = {}) => observablesNamed(plugin, observableNamesOf(plugin));

export const PHYSICS_OBSERVERS = observersOn((host) => observablesOfPlugin(pluginOf(host)), {
  watch: (host, note) => followPlugin(host, (plugin) => undoAll(observablesOfPlugin(plugin).map(notingWith(note)))),
});

export const ENGINE_OBSERVERS = observersOn((host) => observablesNamed(host.getEngine(), OF_ENGINE), {
  isShared: true,
  onlyInSetup: true,
  mayBeOfLoad: true,
});

/** What a disposed post-process for image processing leaves. Materials observe this too, and stop by themselves. */
export const IMAGE_PROCESSING_OBSERVERS = observersOn(
  (host) => [host.imageProcessingConfiguration.onUpdateParameters],
  {},
  (observer) => observerServes(observer, "image processing"),
);

/** A scene's unload is its end of the host, so these are called. That also frees its gizmo layers. */
function callAndRemove(observer: AnyObserver, host: Scene): void {
  host.onDisposeObservable.notifyObserver(observer, host);
  removeObserver(observer);
}

export const DISPOSE_OBSERVERS = observersOn(
  (host) => [host.onDisposeObservable],
  { end: callAndRemove, onlyInSetup: true, mayBeOfLoad: true },
  (observer, host) =>
    !observerServes(observer, "container") && !observerServes(observer, "host") && !servesTransmission(observer, host),
);

/** A game's own `AssetContainer`s. Each is known only by the observer that disposes it with its host. */
export const CONTAINERS = observersOn(
  (host) => [host.onDisposeObservable],
  { end: callAndRemove, mayBeOfLoad: true },
  (observer) => observerServes(observer, "container"),
);
