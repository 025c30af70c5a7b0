// A sound belongs to whoever asked for it. Babylon tells of one only when its file has arrived, which may be in another
// level.
import type { Sound } from "@babylonjs/core/Audio/sound.js";
import { type AudioEngineV2, LastCreatedAudioEngine } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { afterCall, intercept, type Method, type Undo, undoAll } from "../../common/intercept.js";
import { audioEngines, innerSoundOf, legacyAudioEngine } from "../babylon/audio.js";
import { FIELDS } from "../babylon/host.js";
import { AUDIO_NODES, isSoundOrBus, silence } from "../kinds/audio.js";
import { isExempt } from "../kinds/exempt.js";
import { MadeObjects } from "../ownership/made-objects.js";
import type { CurrentMaker, Maker } from "./current-maker.js";
import type { Journal } from "./journal.js";

const CREATING = ["createSoundAsync", "createStreamingSoundAsync", "createSoundSourceAsync", "createBusAsync"];

export interface SoundContext {
  readonly journal: Journal;
  readonly current: CurrentMaker;
  takesShared(): boolean;
  /** Gives a sound to its maker, or ends it if that has ended. */
  onArrived(maker: Maker, things: object[]): void;
}

const hasEnded = (maker: Maker) => maker instanceof MadeObjects && maker.isOver;

export class Sounds {
  readonly #watched = new Map<AudioEngineV2, Undo>();
  #newestEngine: AudioEngineV2 | null = null;

  constructor(
    private readonly host: Scene,
    private readonly context: SoundContext,
  ) {
    this.noticeNewEngines();
  }

  /** Older versions of Babylon announce no audio engine. This is cheap when there is no new one. */
  noticeNewEngines(): void {
    if (this.#newestEngine === LastCreatedAudioEngine()) return;
    this.#newestEngine = LastCreatedAudioEngine();
    const engines = audioEngines();
    for (const engine of engines) if (!this.#watched.has(engine)) this.#watched.set(engine, this.#watch(engine));
    for (const node of AUDIO_NODES.list(this.host)) this.context.journal.note(node, AUDIO_NODES);
  }

  stop(): void {
    for (const undo of this.#watched.values()) undo();
  }

  #watch(engine: AudioEngineV2): Undo {
    const { journal } = this.context;
    return undoAll([
      afterCall(engine, FIELDS.addAudioNode, (node: object) => isSoundOrBus(node) && journal.note(node, AUDIO_NODES)),
      ...CREATING.map((name) => intercept(engine, name, this.#create)),
      ...(engine === legacyAudioEngine() ? [intercept(engine, "createSoundBufferAsync", this.#loadLegacySound)] : []),
    ]);
  }

  readonly #create = (create: Method, ...values: unknown[]): unknown => {
    if (!this.context.takesShared()) return create(...values);
    const { maker } = this.context.current;
    const options = values[2] as { autoplay?: boolean } | undefined;
    if (options?.autoplay) {
      values[2] = Object.defineProperty({ ...options }, "autoplay", { get: () => !hasEnded(maker) });
    }
    return (create(...values) as Promise<object>).then((node) => {
      this.context.onArrived(maker, [node]);
      return node;
    });
  };

  /** A legacy `Sound` asks for its buffer as it is made, and joins its host's sound track once it has that. */
  readonly #loadLegacySound = (load: Method, ...values: unknown[]): unknown => {
    const { maker } = this.context.current;
    return (load(...values) as Promise<object>).then((buffer) => {
      const undo = afterCall(this.host.mainSoundTrack, "addSound", (sound: Sound) => {
        if (innerSoundOf(sound)?.buffer !== buffer) return;
        undo();
        if (hasEnded(maker) && !isExempt(sound)) silence(sound);
        this.context.onArrived(maker, [sound]);
      });
      // The sound may be another host's.
      setTimeout(undo);
      return buffer;
    });
  };
}
