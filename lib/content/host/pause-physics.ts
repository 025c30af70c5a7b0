import type { PhysicsEngine as PhysicsEngineV1 } from "@babylonjs/core/Physics/v1/physicsEngine.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { Patience } from "../../common/patience.js";
import { physicsEngineFor } from "../babylon/host.js";
import { exempt } from "../kinds/exempt.js";
import { HostState, runAsLibrary } from "./host-state.js";
import { IDLE_MS_BEFORE_ANY_PHYSICS, IDLE_MS_BEFORE_NEW_PHYSICS } from "./setup-time-limits.js";

class FilesOnTheirWay {
  count = 0;
}

const filesFor = (host: Scene) => HostState.of(host).part(FilesOnTheirWay);

/** Notes that a file is on its way into a host, since it may hold the floor. Returns the function that ends that. */
export function noteLoadInto(host: Scene): () => void {
  filesFor(host).count++;
  return () => void filesFor(host).count--;
}

const stepObserversOf = (host: Scene) =>
  [host.onBeforePhysicsObservable, host.onAfterPhysicsObservable].flatMap((observable) => observable?.observers ?? []);

function physicsObjectsOf(host: Scene): object[] {
  const engine = physicsEngineFor(host) as Partial<
    Pick<PhysicsEngine, "getBodies"> & Pick<PhysicsEngineV1, "getImpostors">
  > | null;
  return [...stepObserversOf(host), ...(engine?.getBodies?.() ?? engine?.getImpostors?.() ?? [])];
}

/**
 * Leaves the physics step out of a host's frames. `physicsEnabled` is off only for that step, so the game's own code
 * neither sees the change nor loses one of its own.
 *
 * Nothing tells what the game's code awaits, and a wait for physics must end. So a new `addOnce` on a step gets that
 * step, and physics runs once a hook has been idle for long.
 * @param mayAwaitPhysics Whether a hook is running that the pause gives way to.
 * @returns The function that ends the pause.
 */
export function pausePhysics(host: Scene, mayAwaitPhysics: () => boolean): () => void {
  const earlier = new WeakSet(physicsObjectsOf(host));
  const isNew = (each: object) => !earlier.has(each);
  const [shortWait, longWait] = [new Patience(IDLE_MS_BEFORE_NEW_PHYSICS), new Patience(IDLE_MS_BEFORE_ANY_PHYSICS)];
  const isStepAwaited = () => {
    const isIdle = mayAwaitPhysics() && filesFor(host).count === 0 && host.getWaitingItemsCount() === 0;
    if (!isIdle) for (const wait of [shortWait, longWait]) wait.renew();
    if (longWait.hasRunOut() || (shortWait.hasRunOut() && physicsObjectsOf(host).some(isNew))) return true;
    return stepObserversOf(host).some((observer) => observer.unregisterOnNextCall && isNew(observer));
  };

  let isSwitchedOff = false;
  const switchOn = () => {
    if (isSwitchedOff) runAsLibrary(host, () => (host.physicsEnabled = true));
    isSwitchedOff = false;
  };
  const switchOff = () => {
    if (!host.physicsEnabled || isStepAwaited()) return;
    isSwitchedOff = true;
    runAsLibrary(host, () => (host.physicsEnabled = false));
  };
  const observers = [
    exempt(host.onAfterAnimationsObservable.add(switchOff)),
    // In lockstep, a frame has several steps.
    exempt(host.onAfterStepObservable.add(switchOn, undefined, true)),
    exempt(host.onBeforeRenderObservable.add(switchOn, undefined, true)),
  ];
  return () => {
    switchOn();
    for (const observer of observers) observer.remove(true);
  };
}
