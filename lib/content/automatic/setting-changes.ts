import type { Scene } from "@babylonjs/core/scene.js";
import { followField, type Undo, undoAll } from "../../common/intercept.js";
import { FIELDS } from "../babylon/host.js";
import { guardHostListeners } from "../host/guard-listeners.js";
import { HostState } from "../host/host-state.js";
import { restored, type SavedValue, type SettingLayers } from "../host/setting-layers.js";
import { CHANGED_IN_PLACE, isSameValue, type Setting, SETTINGS } from "../kinds/settings.js";
import type { MadeObjects } from "../ownership/made-objects.js";
import type { Maker } from "./current-maker.js";

interface Numbers {
  clone(): Numbers;
  equals(other: unknown): boolean;
}

const isNumbers = (value: unknown): value is Numbers =>
  typeof value === "object" && !!value && "asArray" in value && "equals" in value;

interface Change {
  readonly before: SavedValue;
  /** Whether code that we called has only assigned the value that the setting had. */
  isRepeat: boolean;
}

/** Notes which of a host's settings change, so that each change can end with the scene that made it. */
export class SettingChanges {
  readonly stop: Undo;
  readonly #layers: SettingLayers;
  /** Those since the last `giveTo`. Only what is left of them then counts, since Babylon changes some for a moment. */
  readonly #changes = new Map<string, Change>();
  /** Nothing tells of a change in place, so these few are compared with their copies. */
  #numbers: { key: string; value: Numbers; copy: Numbers }[] = [];

  /** @param onChange Called at each change. Tells whether it is known whose code makes it. */
  constructor(
    private readonly host: Scene,
    private readonly onChange: () => boolean,
  ) {
    this.#layers = HostState.of(host).settingLayers;
    this.stop = undoAll([
      ...[...SETTINGS].map(([key, setting]) => setting.watch(host, (change) => this.#note(key, setting, change))),
      followField(host, FIELDS.physicsEngine, () => (this.#copyNumbers("physics gravity"), () => {})),
    ]);
    for (const key of CHANGED_IN_PLACE) this.#copyNumbers(key);
  }

  /** This runs between any two scenes' scripts, so it must cost next to nothing while nothing changes. */
  get hasChanges(): boolean {
    if (this.#changes.size > 0) return true;
    for (const { value, copy } of this.#numbers) if (!value.equals(copy)) return true;
    return false;
  }

  /** Says who has made the changes since the last call. */
  giveTo(maker: Maker): void {
    for (const { key, value, copy } of this.#numbers) {
      if (!value.equals(copy) && !this.#changes.has(key))
        this.#changes.set(key, { before: { value, copy }, isRepeat: false });
    }
    for (const [key, change] of [...this.#changes]) {
      this.#changes.delete(key);
      this.#copyNumbers(key);
      if (maker !== "library") this.#giveOne(key, change, maker);
    }
  }

  /** Takes a scene's changes back. A setting that another scene has changed since keeps that value. */
  undoThoseOf(scene: object): void {
    const { host } = this;
    const returning = this.#layers.remove(({ owner, source }) => owner === scene && source === "code");
    if (returning.size === 0) return;
    guardHostListeners(host, () => {
      for (const [key, setting] of SETTINGS) if (returning.has(key)) setting.write(host, restored(returning.get(key)!));
    });
  }

  #giveOne(key: string, { before, isRepeat }: Change, maker: MadeObjects | "application"): void {
    const value = SETTINGS.get(key)!.read(this.host);
    const hasChanged = !isSameValue(value, before.value) || (isNumbers(value) && !value.equals(before.copy));
    if (maker === "application") {
      // The application's own value is not one to undo.
      if (hasChanged) this.#layers.remove(({ source }) => source === "code", key);
      return;
    }
    // A scene that asks for what another scene has set keeps that value when the other goes.
    const joinsAnother = isRepeat && this.#layers.topOf(key)?.source === "code";
    if (hasChanged || joinsAnother) this.#layers.cover(key, { owner: maker.content, source: "code" }, before);
  }

  #note(key: string, setting: Setting, change: () => unknown): unknown {
    const isKnown = this.onChange();
    const noted = this.#changes.get(key) ?? { before: this.#save(key, setting), isRepeat: isKnown };
    this.#changes.set(key, noted);
    const result = change();
    noted.isRepeat &&= isSameValue(setting.read(this.host), noted.before.value);
    return result;
  }

  #save(key: string, setting: Setting): SavedValue {
    const value = setting.read(this.host);
    const known = this.#numbers.find((each) => each.key === key && each.value === value);
    return { value, copy: known?.copy ?? (isNumbers(value) ? value.clone() : undefined) };
  }

  #copyNumbers(key: string): void {
    if (!CHANGED_IN_PLACE.includes(key)) return;
    const value = SETTINGS.get(key)!.read(this.host);
    this.#numbers = this.#numbers.filter((each) => each.key !== key);
    if (isNumbers(value)) this.#numbers.push({ key, value, copy: value.clone() });
  }
}
