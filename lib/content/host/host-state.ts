import type { Scene } from "@babylonjs/core/scene.js";
import { LOGGING_LISTENER, type ProblemListener } from "./problems.js";
import type { ScriptRunner } from "./script.js";
import { SettingLayers } from "./setting-layers.js";

const states = new WeakMap<Scene, HostState>();

/** All that this library remembers about one host. */
export class HostState {
  /** The host's scene manager, if it has one. */
  problemListener?: ProblemListener;
  scriptRunner?: ScriptRunner;
  /** What content asks of automatic ownership, which puts itself here. */
  automatic = {
    runAsLibrary: <Result>(work: () => Result): Result => work(),
    endUnused: () => {},
  };
  readonly settingLayers = new SettingLayers();
  /** What was given to `dontDestroyOnLoad`, and is not a node. */
  readonly kept = new Set<object>();
  /** What waits for a `SceneSwitcher` to show the host. Absent once it has, and without a switcher. */
  waitingUntilSeen?: Set<() => unknown>;
  readonly #parts = new Map<object, unknown>();

  private constructor(private readonly host: Scene) {}

  static of(host: Scene): HostState {
    const state = states.get(host) ?? new HostState(host);
    states.set(host, state);
    return state;
  }

  /** The host's one instance of a class, for state that only one file needs. It is made on first use. */
  part<Part>(PartClass: new (host: Scene) => Part): Part {
    if (!this.#parts.has(PartClass)) this.#parts.set(PartClass, new PartClass(this.host));
    return this.#parts.get(PartClass) as Part;
  }
}

/** Runs code of this library, so that no defined scene is taken for the maker of what that makes. */
export const runAsLibrary = <Result>(host: Scene, work: () => Result): Result =>
  HostState.of(host).automatic.runAsLibrary(work);

export const hasProblemListener = (host: Scene): boolean => !!HostState.of(host).problemListener;

export const problemListenerOf = (host: Scene): ProblemListener =>
  HostState.of(host).problemListener ?? LOGGING_LISTENER;

/** Returns the function that stops listening. */
export function listenForProblems(host: Scene, listener: ProblemListener): () => void {
  const state = HostState.of(host);
  state.problemListener = listener;
  return () => void (state.problemListener === listener && (state.problemListener = undefined));
}
