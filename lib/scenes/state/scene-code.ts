import { isAbortError } from "../../common/abort.js";
import { messageOf } from "../../common/errors.js";
import { attempt } from "../../common/notify.js";
import { AutomaticOwnership } from "../../content/automatic/automatic-ownership.js";
import type { SceneHandler } from "../../handlers/scene-handler.js";
import type { ISceneManager } from "../scene-manager.js";
import type { RecordServices } from "./record-services.js";
import type { RecordView } from "./record-view.js";

type ServedRecord = RecordView & { readonly services: RecordServices };

/** Calls the game's code for one copy of a scene: its handler's hooks, and a defined scene's setup function. */
export class SceneCode {
  readonly #record: ServedRecord;
  readonly #automatic: AutomaticOwnership;
  #handler?: SceneHandler<unknown>;
  #args: unknown;
  #needsTeardown = false;
  #isSettingUp = false;

  constructor(record: ServedRecord) {
    this.#record = record;
    this.#automatic = AutomaticOwnership.of(record.services.host);
  }

  get handler(): SceneHandler<unknown> | undefined {
    return this.#handler;
  }

  get hasSetup(): boolean {
    return !!(this.#handler?.setupScene ?? this.#record.defined?.definition.setUp);
  }

  get isSettingUp(): boolean {
    return this.#isSettingUp;
  }

  get needsTeardown(): boolean {
    return this.#needsTeardown;
  }

  get ownsWhatIsMade(): boolean {
    const { defined, content } = this.#record;
    return defined ? defined.definition.ownsWhatIsMade : !!content?.hasScripts;
  }

  /** Makes the handler, if the scene has one. */
  prepare(manager: ISceneManager, args: unknown): void {
    const record = this.#record;
    if (this.ownsWhatIsMade) this.#automatic.addScene(record.content!);
    this.#args = args;
    this.#handler = this.#run(() => manager.handlers.create(record));
    if (this.#handler) Object.assign(this.#handler, { loadedScene: record.scene, manager, args });
  }

  /** Runs the handler's `setupScene`, and then the setup function. From now on `onSceneUnload` is owed. */
  async setUpAsync(): Promise<void> {
    const record = this.#record;
    const handler = this.#handler;
    const setUp = record.defined?.definition.setUp;
    this.#needsTeardown = !!handler;
    if (!this.hasSetup) return;
    const restoreHost = record.defined && record.services.prepareHostForSetup(record);
    let isInHandler = true;
    this.#isSettingUp = true;
    try {
      if (handler?.setupScene) await this.#runSetupAsync(() => handler.setupScene!(handler.args));
      isInHandler = false;
      if (setUp && record.isLoaded) await this.#runSetupAsync(() => setUp(record.scene, this.#args));
    } catch (error) {
      // A setup that passed the scene's signal on is stopped like this by an unload. A defined scene's setup can also
      // trip over its own objects, which ended with it.
      if (!record.isLoaded && (isAbortError(error) || record.defined)) return;
      if (isInHandler) throw record.handlerFailure("setupScene", error);
      throw record.error("HANDLER_FAILED", `failed in its setup: ${messageOf(error)}`, error);
    } finally {
      this.#isSettingUp = false;
      restoreHost?.();
    }
  }

  tellOpened(): void {
    attempt(
      () => this.#run(() => this.#handler?.onSceneOpened?.()),
      (error) => this.#report("onSceneOpened", error),
    );
  }

  /** Calls the handler's `onSceneUnload`, once, if its setup was called. A failure is only reported. */
  async tearDownAsync(): Promise<void> {
    if (!this.#needsTeardown) return;
    this.#needsTeardown = false;
    try {
      await this.#run(() => this.#handler?.onSceneUnload?.());
    } catch (error) {
      this.#report("onSceneUnload", error);
    }
  }

  #run<Result>(work: () => Result): Result {
    return this.#automatic.runAs(this.#automatic.makerFor(this.#record.content), work);
  }

  async #runSetupAsync(setUp: () => unknown): Promise<void> {
    const { content, services, defined } = this.#record;
    const { scenes } = services.host.getEngine();
    const before = new WeakSet<object>(scenes);
    const result = await this.#automatic.runSetupAsync(content!, setUp);
    const stray = defined && scenes.find((scene) => scene === result && !before.has(scene));
    if (!stray) return;
    stray.dispose();
    throw new Error("it made a Babylon Scene of its own. Build in scene.host, in place of new Scene(engine).");
  }

  #report(hook: string, error: unknown): void {
    const record = this.#record;
    if (!isAbortError(error)) record.services.events.report(record.handlerFailure(hook, error));
  }
}
