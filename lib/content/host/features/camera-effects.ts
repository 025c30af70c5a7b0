import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { PostProcess } from "@babylonjs/core/PostProcesses/postProcess.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { pipelinesOf, postProcessPlacesOf } from "../../babylon/effects.js";
import { isExempt } from "../../kinds/exempt.js";
import { applicationOf, finalOwnerOf } from "../../ownership/application.js";
import { type Owner, ownersOf } from "../../ownership/owner.js";
import { runAsLibrary } from "../host-state.js";
import { type CameraUse, pipelineUse, usesOf } from "./camera-uses.js";
import { endsWith } from "./ends-with.js";
import { hasImageProcessing } from "./image-processing.js";

/** Something of the application's that goes from camera to camera. */
interface Follower {
  readonly use: CameraUse;
  /** The camera that the application put it on. It goes back whenever that is drawn with. */
  home?: Camera;
  /** The camera that it is on. */
  at?: Camera;
}

/** Keeps the application's pipelines, post-processes and other uses of a camera on the camera that the manager chooses. */
export class CameraEffects {
  /** In the order in which they are applied. */
  #followers: Follower[] = [];
  #chosen?: Camera;
  #hasHadCamera = false;
  /** Taken off a camera that has ended. The game's listeners may still put these on the next one. */
  #leftOver: CameraUse[] = [];
  #beforeSetups = new WeakSet<object>();
  /** A setup that makes an effect for its camera makes another at its next visit, so these do not follow. */
  readonly #madeBySetups = new WeakSet<object>();
  /** What the last update saw. */
  #seen: unknown[] = [];
  #hadImageProcessing = false;

  constructor(private readonly host: Scene) {}

  get hasCamera(): boolean {
    return !!this.#chosen;
  }

  /** Those that would have taken all of the host's cameras, had there been any when they were made. */
  get pipelinesWithoutCamera(): CameraUse[] {
    return pipelinesOf(this.host)
      .filter((pipeline) => !this.#hasHadCamera && "addCamera" in pipeline && pipeline.cameras.length === 0)
      .map((pipeline) => pipelineUse(pipeline, this.host));
  }

  noteStartOfSetups(): void {
    this.#beforeSetups = new WeakSet(this.#allEffects());
  }

  noteEndOfSetups(): void {
    for (const thing of this.#allEffects()) if (!this.#beforeSetups.has(thing)) this.#madeBySetups.add(thing);
  }

  /** Call it when the manager has put one camera in the place of another. */
  follow(from: Camera | undefined, to: Camera | undefined): void {
    this.#dropAbandoned();
    this.#addFollowers(undefined, this.pipelinesWithoutCamera.filter(this.#follows));
    if (from && from !== to) this.#addFollowers(from, usesOf(from).filter(this.#follows));
    this.#chosen = to;
    this.#hasHadCamera ||= !!to;
    this.#seen = [];
  }

  /** Babylon disposes whatever is on a camera with it. This takes off what does not end with these scenes. */
  release(camera: Camera, wasView: boolean, leaving: readonly Owner[]): void {
    this.#dropAbandoned();
    const staying = usesOf(camera).filter(({ thing }) => !endsWith(leaving, thing));
    const wasMain = wasView || camera === this.#chosen;
    const following = staying.filter((use) => use.role !== "effect" || (wasMain && this.#follows(use)));
    this.#addFollowers(camera, following);
    for (const use of staying.filter((each) => !this.#followerOf(each))) {
      use.takeOff(camera);
      if (this.#isOfNoScene(use.thing) && !isExempt(use.thing)) this.#leftOver.push(use);
    }
    this.takeFollowersOff(camera);
  }

  takeFollowersOff(camera: Camera): void {
    for (const follower of this.#followers) {
      if (follower.home === camera) follower.home = undefined;
      if (follower.at === camera && follower.use.isOn(camera)) this.#takeOff(follower);
    }
    if (this.#chosen === camera) this.#chosen = undefined;
    this.#seen = [];
  }

  /** Frees what was made for a camera that has ended, and that the game has put on no other. */
  endLeftOvers(): void {
    const leftOver = this.#leftOver;
    // A pipeline stays the application's until that disposes or replaces it.
    this.#leftOver = leftOver.filter((use) => "cameras" in use.thing && !use.isGone?.());
    for (const use of leftOver) use.end?.();
  }

  /** Puts each follower where it belongs. It is cheap when the cameras are as they were. */
  update(view: Camera | undefined): void {
    const { host } = this;
    const drawn = host.activeCameras?.length ? host.activeCameras : view ? [view] : [];
    const state = () => [view, ...drawn, this.#chosen && postProcessPlacesOf(this.#chosen)];
    const now = state();
    if (now.length === this.#seen.length && now.every((each, at) => each === this.#seen[at])) return;
    if (this.#followers.length > 0) runAsLibrary(host, () => this.#moveFollowers(drawn));
    if (view) this.matchImageProcessing(view);
    this.#seen = state();
  }

  /** Tells materials whether this camera has a post-process for image processing. */
  matchImageProcessing(view: Camera): void {
    const { host } = this;
    const hasAny = [view, ...host.cameras].some(hasImageProcessing);
    // A pre-pass renderer sees to this itself, and a game with no such post-process may have one of its own making.
    if (host.prePassRenderer) host.prePassRenderer.markAsDirty();
    else if (!host.frameGraph && (hasAny || this.#hadImageProcessing)) {
      host.imageProcessingConfiguration.applyByPostProcess = hasImageProcessing(view);
    }
    this.#hadImageProcessing = hasAny;
  }

  #moveFollowers(drawn: readonly Camera[]): void {
    this.#dropAbandoned();
    const moves = this.#followers.map((follower) => ({ follower, to: this.#destinationOf(follower, drawn) }));
    // All come off first, since Babylon tells a pipeline's cameras apart by their names, which may be equal.
    for (const { follower, to } of moves) if (follower.at !== to) this.#takeOff(follower);
    for (const { follower, to } of moves) {
      if (!to || follower.at === to) continue;
      if (!follower.use.isOn(to)) follower.use.putOn(to);
      follower.at = to;
    }
    // One that is back where it was put is found again at the next change of camera.
    this.#followers = this.#followers.filter(({ at, home }) => !at || at !== home || at !== this.#chosen);
  }

  #destinationOf({ use, home }: Follower, drawn: readonly Camera[]): Camera | undefined {
    const chosen = this.#chosen;
    if (!chosen || (home && drawn.includes(home))) return home;
    if (!use.kind) return chosen;
    const place = (other: CameraUse) => this.#followers.findIndex((each) => each.use.thing === other.thing);
    const isRival = (other: CameraUse) => other.kind === use.kind && other.thing !== use.thing;
    const hasOwn = usesOf(chosen).some((other) => isRival(other) && place(other) < 0);
    // Of two that different cameras had, the later one stands for both.
    const later = this.#followers.slice(place(use) + 1).some((other) => isRival(other.use) && other.home !== home);
    return hasOwn || later ? home : chosen;
  }

  #takeOff(follower: Follower): void {
    if (follower.at) follower.use.takeOff(follower.at);
    follower.at = undefined;
  }

  #addFollowers(camera: Camera | undefined, uses: readonly CameraUse[]): void {
    for (const use of uses) {
      const follower = this.#followerOf(use) ?? { use, home: camera, at: camera };
      // The game has put it on this camera as well.
      if (camera && follower.at !== camera) this.#takeOff(follower);
      follower.at = camera;
      this.#followers = [...this.#followers.filter((each) => each !== follower), follower];
    }
  }

  /** Forgets what the game has disposed, replaced, or taken off the camera that we put it on. */
  #dropAbandoned(): void {
    this.#followers = this.#followers.filter((follower) => {
      const { use, at } = follower;
      if (!use.isGone?.()) return !at || use.isOn(at);
      if (at && use.isOn(at)) this.#takeOff(follower);
      use.end?.();
      return false;
    });
  }

  #followerOf({ thing }: CameraUse): Follower | undefined {
    return this.#followers.find(({ use }) => use.thing === thing);
  }

  readonly #follows = (use: CameraUse): boolean => {
    const { thing, role } = use;
    if (role !== "effect") return role === "input";
    if (this.#followerOf(use) || isExempt(thing)) return true;
    const madeFor = (thing as Partial<PostProcess>).getCamera?.();
    const isForScenesCamera = !!madeFor && finalOwnerOf(madeFor) !== applicationOf(this.host);
    return this.#isOfNoScene(thing) && !this.#madeBySetups.has(thing) && !isForScenesCamera;
  };

  #isOfNoScene(thing: object): boolean {
    return ownersOf(thing).every((owner) => owner.outermost === applicationOf(this.host));
  }

  #allEffects(): object[] {
    const { host } = this;
    const targets = host.textures.filter(({ isRenderTarget }) => isRenderTarget);
    return [...pipelinesOf(host), ...host.postProcesses, ...host.getEngine().postProcesses, ...targets];
  }
}
