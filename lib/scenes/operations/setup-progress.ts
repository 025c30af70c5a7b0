// Nothing tells how far a setup has got. So its part of a bar follows the time, ever more slowly, and never fills.
import type { DefinedScene } from "../defined/defined-scene.js";

export const SETUP_STEP_MS = 100;
/** When half of the setup's part is filled. */
const HALF_MS = 3000;
/** Keeps a bar that rounds to whole percents from showing 100. */
const CEILING = 0.9;

/** The part of a bar for setups. Where the scenes list no file, the setups are nearly all of the wait. */
export function setupShareOf(scenes: readonly { readonly defined?: DefinedScene }[]): number {
  return scenes.every(({ defined }) => defined && !defined.hasDownloads) ? 0.9 : 0.15;
}

/** Reports a fraction that grows for as long as the work lasts. */
export async function withSetupProgressAsync(report: (fraction: number) => void, work: () => Promise<void>) {
  let elapsed = 0;
  const timer = setInterval(() => {
    elapsed += SETUP_STEP_MS;
    report((CEILING * elapsed) / (elapsed + HALF_MS));
  }, SETUP_STEP_MS);
  try {
    await work();
  } finally {
    clearInterval(timer);
  }
}
