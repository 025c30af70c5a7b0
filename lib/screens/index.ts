export type { OverlayOptions } from "./fading-layer.js";
export { Fader, type FaderOptions } from "./fader.js";
export {
  bindProgressBar,
  bindProgressText,
  type ProgressBarTarget,
  type ProgressSource,
  type ProgressTextTarget,
} from "./feedback.js";
export { LoadingBehavior, type LoadingBehaviorOptions } from "./loading-behavior.js";
export { LoadingProgress } from "./loading-progress.js";
export { LoadingScreen, type LoadingScreenOptions, type LoadingScreenStrings } from "./loading-screen.js";
export type { ByteProgress, ITransitionScreen } from "./transition-screen.js";
