// What a host needs, and must not do, between its making and its showing.
import type { AbstractSound } from "@babylonjs/core/AudioV2/abstractAudio/abstractSound.js";
import { SoundState } from "@babylonjs/core/AudioV2/soundState.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { withOverride } from "../../common/override.js";
import { legacySoundsOf } from "../../content/babylon/audio.js";
import { whenSeen } from "../../content/host/unseen-hosts.js";
import { exempt } from "../../content/kinds/exempt.js";
import { contentsOf } from "../../content/lifecycle/listed-content.js";
import { subjectOf } from "../../content/ownership/subjects.js";

/**
 * Keeps pointer and keyboard input from a host that the player does not see. A setup often calls `attachControl`
 * itself, so meanwhile the host only notes what was asked for.
 * @returns The function that gives the input back.
 */
export function suspendInput(host: Scene): () => void {
  let wanted: Parameters<Scene["attachControl"]> | undefined = [];
  host.detachControl();
  host.attachControl = (...events) => void (wanted = events);
  host.detachControl = () => void (wanted = undefined);
  return () => {
    Reflect.deleteProperty(host, "attachControl");
    Reflect.deleteProperty(host, "detachControl");
    if (wanted && host.getEngine().getInputElement()) host.attachControl(...wanted);
  };
}

/** Babylon advances animations by the time since the host's last frame. This leaves that time out of the next frame. */
export function skipTimeUntilNextFrame(host: Scene): void {
  // Before its first frame a host has no clock, and must not get one: it starts that once its files have arrived.
  if (host.deltaTime === undefined) return;
  exempt(host.onBeforeAnimationsObservable.addOnce(() => host.resetLastAnimationTimeFrame()));
}

/** A frame with no drawing and no physics, for a setup that waits for one or for an animation. */
export function runBlindFrame(host: Scene): void {
  host.onBeforeAnimationsObservable.notifyObservers(host);
  withOverride(host, { physicsEnabled: false }, () => host.animate());
  host.onBeforeRenderObservable.notifyObservers(host);
  host.onAfterRenderObservable.notifyObservers(host);
}

const isPlaying = (thing: object): thing is AbstractSound =>
  "activeInstancesCount" in thing && [SoundState.Starting, SoundState.Started].includes((thing as AbstractSound).state);

/** Pauses the sounds that a host's scenes have started, until it is shown. */
export function pauseSoundsUntilSeen(host: Scene): void {
  const legacy = legacySoundsOf(host).filter((sound) => sound.isPlaying);
  for (const sound of legacy) {
    sound.pause();
    whenSeen(host, () => sound.isPaused && sound.play());
  }
  const owned = [...contentsOf(host)].flatMap((content) => content.unlistedObjects);
  for (const sound of owned.map((thing) => subjectOf(thing) ?? thing).filter(isPlaying)) {
    sound.pause();
    whenSeen(host, () => sound.resume());
  }
}
