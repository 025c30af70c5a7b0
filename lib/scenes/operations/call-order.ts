import { abortable, throwIfAborted } from "../../common/abort.js";
import { AddressablesError } from "../../common/errors.js";
import type { ArgsReader } from "./load-group.js";
import type { AnyJob } from "./operation-state.js";
import { HandlerInfo, keyOf, type ILoadSceneInfo } from "../references/load-scene-info.js";
import type { ISceneData } from "../references/scene-data.js";
import { Slot } from "../state/scene-record.js";
import type { Roster } from "../state/scene-registry.js";
import { pickSlot } from "./unload.js";

/** What a kind of manager knows about where scenes come from. */
export interface SceneSource {
  prepareAsync(signal: AbortSignal): unknown;
  createSceneData(info: ILoadSceneInfo): ISceneData;
  readonly readArgs: ArgsReader;
}

/** Turns the infos of calls into slots, in call order, however long the catalog takes. */
export class Resolver {
  readonly #roster: Roster;
  /** Resolves when every call made so far has started. */
  lastTurn?: Promise<void>;

  constructor(
    roster: Roster,
    readonly source: SceneSource,
  ) {
    this.#roster = roster;
  }

  /** Resolves once infos can be resolved. */
  async prepareAsync(job: AnyJob): Promise<void> {
    await abortable(Promise.resolve(this.source.prepareAsync(job.signal)), job.signal);
  }

  /** Starts a step once it has what it needs, and after those of all earlier calls have started. */
  async inOrder<Needed, Value>(
    job: AnyJob,
    needed: Promise<Needed> | Needed,
    step: (needed: Needed) => Promise<Value> | Value,
  ): Promise<Value> {
    const prepared = abortable(Promise.resolve(needed), job.signal);
    let started: Promise<Value> | Value | undefined;
    const turn = Promise.allSettled([this.lastTurn, prepared]).then(async () => {
      const value = await prepared;
      throwIfAborted(job.signal);
      started = step(value);
    });
    const forget = () => {};
    this.lastTurn = turn.then(forget, forget);
    // A step that has started cleans up after a cancellation itself, and the caller must wait for that.
    await abortable(turn, job.signal).catch((error: unknown) => {
      if (!started) throw error;
    });
    return started!;
  }

  create(info: ILoadSceneInfo, args?: unknown, isPersistent = false): Slot {
    const roster = this.#roster;
    if (info.type === "SceneHandle") {
      const message = `A LoadedScene cannot be loaded. For another copy of "${keyOf(info)}", load its loadSceneInfo.`;
      throw new AddressablesError("INVALID_ARGUMENT", message, { key: keyOf(info) });
    }
    const handlerClass = info instanceof HandlerInfo ? info.reference : undefined;
    const data = this.source.createSceneData(handlerClass ? roster.manager.handlers.sceneOf(handlerClass) : info);
    return Object.assign(new Slot(roster, data), { args, isPersistent, handlerClass });
  }

  /** One candidate for each info. An info that is given twice finds two copies, where there are two. */
  find(candidates: readonly Slot[], infos: readonly ILoadSceneInfo[]): Slot[] {
    const found = new Set<Slot>();
    for (const info of infos) {
      const rest = candidates.filter((slot) => !found.has(slot));
      const slot = pickSlot(rest, info) ?? pickSlot(candidates, info);
      const key = keyOf(info);
      if (!slot) throw new AddressablesError("NOT_LOADED", `The scene "${key}" is not loaded.`, { key });
      found.add(slot);
    }
    return [...found];
  }

  /** Throws `UNKNOWN_KEY` for an info that names no scene at all, which says more than `NOT_LOADED`. */
  async assertKnownAsync(job: AnyJob, infos: readonly ILoadSceneInfo[], candidates: readonly Slot[]): Promise<void> {
    for (const info of infos) {
      if (info.type === "SceneHandle" || info.type === "Other" || pickSlot(candidates, info)) continue;
      try {
        await this.prepareAsync(job);
        this.source.createSceneData(info);
      } catch (error) {
        if ((error as AddressablesError).code === "UNKNOWN_KEY") throw error;
      }
    }
  }
}
