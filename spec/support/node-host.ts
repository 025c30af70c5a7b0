import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Scene } from "@babylonjs/core/scene.js";
import { setTimeout as sleep } from "node:timers/promises";
import { afterTest } from "./clean-up.js";
import { ContentServer } from "./content-server.js";

/** A host under NullEngine, disposed after the test. */
export function createHost() {
  const engine = new NullEngine();
  afterTest(() => engine.dispose());
  return new Scene(engine);
}

/** A server for these files, closed after the test. */
export async function serve(files = {}, behaviour = {}) {
  const server = await ContentServer.start(files, behaviour);
  afterTest(() => server.close());
  return server;
}

/** Waits for something that has no event, and fails if it does not come. */
export async function until(condition: () => unknown) {
  for (const deadline = Date.now() + 15_000; !condition(); await sleep(2)) {
    if (Date.now() > deadline) throw new Error(`Never became true: ${condition}`);
  }
}
