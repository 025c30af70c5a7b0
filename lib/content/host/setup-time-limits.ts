// Nothing tells what a setup is waiting for, and nothing can stop one. So each wait for a setup has a limit.

/**
 * Two async setups take turns, so that it is clear which of them makes an object. One that has loaded nothing for this
 * long may be waiting for the other's scene, and the other then starts.
 */
export const IDLE_MS_BEFORE_NEXT_SETUP = 1000;

/**
 * A `SceneSwitcher` draws no frame of a host that is being set up. A setup that has loaded nothing for this long may be
 * waiting for one, or for an animation, and gets frames with no drawing.
 */
export const IDLE_MS_BEFORE_BLIND_FRAMES = 1000;

/**
 * A setup's per-frame observers start when it returns. One that has loaded nothing for this long may be waiting for
 * one of them, and they then run.
 */
export const IDLE_MS_BEFORE_OBSERVERS = 3000;

/**
 * A setup goes on after its scene has ended. What appears meanwhile from unknown code ends when that setup returns, but
 * only within this time: the longer it takes, the more of that is the game's own.
 */
export const LATE_SETUP_MS = 30_000;

/**
 * Physics is paused during a transition. A setup that has made bodies or physics observers, and has then loaded nothing
 * for this long, may be waiting for them, and physics runs.
 */
export const IDLE_MS_BEFORE_NEW_PHYSICS = 1000;

/** One that has made none may be waiting for an older body. That is less likely, so the pause lasts longer. */
export const IDLE_MS_BEFORE_ANY_PHYSICS = 10_000;
