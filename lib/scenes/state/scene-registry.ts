import type { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Observer } from "@babylonjs/core/Misc/observable.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import { HostFeatures } from "../../content/host/features/host-features.js";
import { guardHostListeners } from "../../content/host/guard-listeners.js";
import { HostState, runAsLibrary } from "../../content/host/host-state.js";
import { showAsActive } from "../../content/lifecycle/active-settings.js";
import { enclosingOwnerOf, finalOwnerOf } from "../../content/ownership/application.js";
import { guardBorrowersOf } from "../../content/ownership/borrowing.js";
import { followSubject } from "../../content/ownership/subjects.js";
import { type ScriptOwner, Updater } from "../../handlers/updater.js";
import type { ManagerSettings } from "../contracts/options.js";
import type { ManagerEvents } from "../manager-events.js";
import type { AnyOperation, OperationState } from "../operations/operation-state.js";
import { ActiveCamera } from "./active-camera.js";
import { withDefaultScene } from "./default-scene.js";
import { hideBetweenFrames } from "./hide-loading-scene.js";
import { LoadedScene } from "./loaded-scene.js";
import type { RecordServices } from "./record-services.js";
import type { RecordView } from "./record-view.js";
import type { SceneRecord } from "./scene-record.js";

/**
 * Which scenes one host has, and which of them is active. Each step that changes this is synchronous, so no operation
 * sees half of one.
 */
export class SceneRegistry implements RecordServices {
  readonly updater: Updater;
  /** Called when the lights or settings that a warm-up counted on may have changed. */
  readonly changeListeners = new Set<() => void>();

  readonly #pending = new Set<SceneRecord>();
  readonly #entered = new Set<SceneRecord>();
  /** Those whose memory is being freed in slices. */
  readonly #freeing = new Set<SceneRecord>();
  readonly #byContent = new WeakMap<object, SceneRecord>();
  readonly #camera: ActiveCamera;
  readonly #features: HostFeatures;
  readonly #automatic: AutomaticOwnership;
  readonly #observers: Observer<Scene>[];
  readonly #stopGuarding: () => void;
  #active?: SceneRecord;
  /** The active scene as observers know it. */
  #announced?: SceneRecord;
  #loadingScene?: SceneRecord;
  #version = 0;
  #preparedFrameId?: number;
  #isDisposed = false;

  constructor(
    readonly host: Scene,
    readonly events: ManagerEvents,
    readonly settings: ManagerSettings,
    readonly budgetFor: (operation: AnyOperation | undefined) => number,
  ) {
    const automatic = (this.#automatic = AutomaticOwnership.of(host));
    this.#camera = new ActiveCamera(host, settings.useSceneCamera);
    this.#features = new HostFeatures(host);
    const sceneOf = (owner: ScriptOwner | undefined) => this.#sceneOfScript(owner, (node) => this.sceneOf(node));
    this.updater = new Updater({
      sceneOf,
      sceneAround: (owner) => this.#sceneOfScript(owner, (node) => this.sceneAround(node)),
      runScripts: (work) => withDefaultScene(host, () => automatic.runScripts(work)),
      announceScriptOf(owner) {
        if (!automatic.isWatching) return;
        const record = sceneOf(owner);
        automatic.setRunning(record && automatic.makerFor(record.content));
      },
      isOpening: (record) => (record as SceneRecord).state !== "open",
      followNode: followSubject,
      report: events.report,
      warn: events.warn,
    });
    HostState.of(host).scriptRunner = (script, subject, owner) =>
      this.updater.attach(script, subject instanceof Node ? subject : this.recordOf(owner.outermost)?.scene);
    this.#stopGuarding = guardBorrowersOf(host);
    this.#observers = [
      host.onBeforeRenderObservable.add(() => this.updater.update(host.getEngine().getDeltaTime() / 1000)),
      // This comes after the application's own per-frame code, which may have disposed the camera.
      host.onBeforeRenderTargetsRenderObservable.add(() => this.#prepareFrame()),
    ];
  }

  /** Asked for and not yet in the host, in call order. */
  get pending(): SceneRecord[] {
    return [...this.#pending];
  }

  /** From Loaded to Unloaded, oldest first. */
  get entered(): SceneRecord[] {
    return [...this.#entered];
  }

  /** From Loaded to Unloading, oldest first. */
  get loaded(): SceneRecord[] {
    return this.entered.filter((record) => record.isLoaded);
  }

  get active(): SceneRecord | undefined {
    return this.#active;
  }

  /** A 3D loading scene, which is on show in place of the active one. */
  get loadingScene(): SceneRecord | undefined {
    return this.#loadingScene;
  }

  /** The host's active camera, apart from the one that a setup sees behind a loading scene. */
  get drawnCamera(): Camera | null {
    return this.#camera.drawn;
  }

  /** Counts the calls of `changeListeners`. */
  get version(): number {
    return this.#version;
  }

  get isDisposed(): boolean {
    return this.#isDisposed;
  }

  /** The scene that has entered with this content. */
  recordOf(content: object): SceneRecord | undefined {
    return this.#byContent.get(content);
  }

  /** The scene whose unload disposes a node. */
  sceneOf(node: Node): SceneRecord | undefined {
    return this.recordOf(finalOwnerOf(node));
  }

  /** The scene that a node is in or hangs under. */
  sceneAround(node: Node): SceneRecord | undefined {
    return this.recordOf(enclosingOwnerOf(node));
  }

  /** Counts a scene as on its way, in the hands of this operation. */
  expect(record: SceneRecord, operation: OperationState): void {
    record.assignTo(operation);
    this.#pending.add(record);
    this.#camera.prepareForWarmUp();
  }

  /** Puts scenes into the host. Observers hear Loaded for each, and then the change of the active scene. */
  enter(records: readonly SceneRecord[], active: SceneRecord | undefined): void {
    if (!this.#isSettingUp) this.#camera.effects.noteStartOfSetups();
    for (const record of records) {
      this.#pending.delete(record);
      this.#entered.add(record);
      this.#byContent.set(record.content!, record);
      if (record.isLoadingScene) this.#loadingScene = record;
      record.enter();
    }
    for (const { code, scene, content } of records) {
      if (code.handler) this.updater.attach(code.handler, scene);
      this.updater.attachScriptsOf(scene.container.getNodes(), { hasWarnedOfEditor: content!.lacksEditor });
    }
    for (const { scene } of records) this.events.notify(this.events.loaded, scene);
    this.activate(active?.isLoaded ? active : this.#active);
  }

  prepareHostForSetup(record: RecordView): () => void {
    const content = record.content!;
    const endCameraChoice = this.#camera.leaveToSetup(content);
    const cover = record.isLoadingScene ? undefined : this.#loadingScene?.content;
    const reveal = cover && hideBetweenFrames(cover, content, this.#camera);
    return () => {
      reveal?.();
      endCameraChoice();
    };
  }

  /** Starts the scripts of scenes that are set up. Observers hear Opened. */
  open(records: readonly SceneRecord[]): void {
    const opening = records.filter((record) => record.isLoaded);
    for (const record of opening) record.open();
    this.updater.start();
    for (const record of opening) record.announceOpened();
    if (this.#isDisposed) return;
    this.#camera.effects.noteEndOfSetups();
    this.acceptChangesOfSetup();
  }

  /** Takes up the camera and the meshes that a setup has left in the host. */
  acceptChangesOfSetup(): void {
    runAsLibrary(this.host, () => this.#camera.acceptChoiceOfSetup());
    this.#features.noteChange();
  }

  activate(record: SceneRecord | undefined): void {
    if (this.#isDisposed) return;
    this.#active = record;
    this.#applyShownScene();
    this.announceActive();
  }

  /** Tells observers of the active scene, if it is not the one that they know. */
  announceActive(): void {
    const previous = this.#announced?.scene ?? null;
    const current = this.#active?.scene ?? null;
    this.#announced = this.#active;
    if (previous !== current) this.events.notify(this.events.activeChanged, { previous, current });
    this.#camera.effects.endLeftOvers();
    this.#camera.noteFreed();
  }

  /**
   * Stops the scenes' scripts and takes them out of the host at once. Resolves when their memory is free.
   * @param following Scenes that the same call will remove next. Their scripts stop now.
   */
  async removeAsync(records: readonly SceneRecord[], following: readonly SceneRecord[] = []): Promise<void> {
    this.#end(records, following);
    if (this.#isDisposed) return;
    if (this.#loadingScene && records.includes(this.#loadingScene)) this.#loadingScene = undefined;
    if (this.#active && records.includes(this.#active)) {
      this.#active = this.loaded.findLast((record) => !record.isLoadingScene);
    }
    this.#applyShownScene();
    await Promise.all(records.map((record) => this.#freeAsync(record)));
    this.#automatic.endUnused();
    if (this.#isDisposed) return;
    this.#camera.noteFreed();
    this.#features.noteFreed();
  }

  /** The last step of an unload, and of a load that never entered. */
  forget(record: SceneRecord): void {
    record.markGone();
    this.#pending.delete(record);
    if (this.#entered.delete(record)) this.events.notify(this.events.unloaded, record.scene);
  }

  /** Ends a scene that never entered. Resolves when nothing of it is left. */
  async discardAsync(record: SceneRecord): Promise<void> {
    this.forget(record);
    record.end();
    this.#automatic.endUnused();
    this.#freeing.add(record);
    await Promise.allSettled([record.work]);
    await this.#freeAsync(record);
  }

  /** Unloads everything now, without waiting for handlers. Adopted scenes go back to the application. */
  dispose(isHostAlive: boolean): void {
    this.#isDisposed = true;
    HostState.of(this.host).scriptRunner = undefined;
    // Deferred, because a script may be disposing the manager in the middle of one of these notifications.
    for (const observer of this.#observers) observer.remove(true);
    for (const record of this.pending) void this.discardAsync(record);
    const records = this.entered.reverse();
    for (const record of records) {
      if (record.isLoaded) record.beginUnload();
      void record.code.tearDownAsync();
    }
    this.#end(records);
    this.updater.stop();
    for (const record of records) {
      if (record.request.role === "adopted" && !this.#freeing.has(record)) record.content!.giveBack();
      else this.#freeing.add(record);
    }
    this.#active = this.#loadingScene = undefined;
    this.#applyShownScene();
    for (const record of this.#freeing) record.freeAtOnce();
    this.#automatic.endUnused();
    this.#automatic.release();
    this.#stopGuarding();
    this.#camera.dispose(isHostAlive);
    if (isHostAlive) this.#features.noteFreed();
    this.#features.dispose();
    for (const record of records) this.forget(record);
    this.announceActive();
  }

  get #isSettingUp(): boolean {
    return this.entered.some((record) => record.state === "opening");
  }

  #prepareFrame(): void {
    this.#camera.ensureCamera();
    // Babylon notifies once for the frame and again for each camera, whose meshes it has chosen by then.
    const frameId = this.host.getFrameId();
    if (frameId !== this.#preparedFrameId) this.#features.beforeFrame(this.#isSettingUp);
    this.#preparedFrameId = frameId;
  }

  #sceneOfScript(owner: ScriptOwner | undefined, sceneOfNode: (node: Node) => SceneRecord | undefined) {
    if (owner instanceof LoadedScene) return owner.record;
    return owner && "getScene" in owner ? sceneOfNode(owner) : undefined;
  }

  #end(records: readonly SceneRecord[], following: readonly SceneRecord[] = []): void {
    if (records.some((record) => !record.hasOpened)) this.#camera.effects.noteEndOfSetups();
    // An adopted scene's objects stay in the host when the manager is disposed.
    const ending = records.filter(({ request }) => !(this.#isDisposed && request.role === "adopted"));
    const leaving = ending.flatMap((record) => record.content ?? []);
    runAsLibrary(this.host, () => this.#camera.expectEndOf(leaving));
    this.#automatic.expectEndOf(leaving);
    const dropReferences = this.#features.expectEndOf(
      leaving,
      following.flatMap((record) => record.content ?? []),
    );
    this.updater.stop(new Set([...records, ...following]));
    for (const record of records) record.end();
    dropReferences();
    this.#automatic.endUnused();
  }

  async #freeAsync(record: SceneRecord): Promise<void> {
    this.#freeing.add(record);
    await record.freeAsync();
    this.#freeing.delete(record);
  }

  /** Gives the host the settings and the camera of the loading scene, or else of the active one. */
  #applyShownScene(): void {
    const shown = (this.#loadingScene ?? this.#active)?.content;
    this.#automatic.setActive(this.#active?.content);
    runAsLibrary(this.host, () => {
      showAsActive(this.host, shown ?? null);
      guardHostListeners(this.host, () => this.#camera.show(shown));
      this.#features.noteChange();
    });
    this.#version++;
    for (const listener of [...this.changeListeners]) listener();
  }
}
