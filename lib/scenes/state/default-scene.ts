// Babylon makes an object that is given no scene in its default scene. A `SceneSwitcher` has several hosts at once, so
// the default must follow the level whose code runs. For any other host, these functions change nothing.
import type { Scene } from "@babylonjs/core/scene.js";
import { setLastCreatedScene } from "../../content/babylon/host.js";
import { HostState } from "../../content/host/host-state.js";

class OfSwitcher {
  defaultScene?: DefaultScene;
}

const switcherOf = (host: Scene) => HostState.of(host).part(OfSwitcher);

/** Chooses the default among one switcher's hosts: that of the newest claim, or else the one on show. */
export class DefaultScene {
  readonly #claims = new Set<{ readonly host: Scene }>();

  constructor(private readonly hostOnShow: () => Scene | undefined) {}

  add(host: Scene): void {
    switcherOf(host).defaultScene = this;
  }

  claim(host: Scene): () => void {
    const claim = { host };
    this.#claims.add(claim);
    this.apply();
    return () => {
      this.#claims.delete(claim);
      this.apply();
    };
  }

  apply(): void {
    const host = [...this.#claims].findLast((claim) => !claim.host.isDisposed)?.host ?? this.hostOnShow();
    if (host) setLastCreatedScene(host);
  }
}

/** Makes a host the default for code that may wait. Returns the function to call when that code is done. */
export function claimDefaultScene(host: Scene | undefined): () => void {
  return (host && switcherOf(host).defaultScene?.claim(host)) ?? (() => {});
}

/** Makes a host the default for one synchronous call. */
export function withDefaultScene<Result>(host: Scene | undefined, work: () => Result): Result {
  const release = claimDefaultScene(host);
  try {
    return work();
  } finally {
    release();
  }
}
