/** The scene-wide values that a file states. What it leaves unsaid is absent, and keeps the host's own value. */
export interface SceneSettings {
  /** Whether the canvas is cleared before each frame. */
  readonly autoClear?: boolean;
  /** The background, as red, green, blue and perhaps alpha, each from 0 to 1. */
  readonly clearColor?: readonly number[];
  /** The ambient light, as red, green and blue. */
  readonly ambientColor?: readonly number[];
  /** The gravity of cameras with `applyGravity`, as x, y and z. */
  readonly gravity?: readonly number[];
  /** Whether Babylon's own collisions are on. */
  readonly collisionsEnabled?: boolean;
  /** 0 for none, 1 for exponential, 2 for exponential squared, 3 for linear. */
  readonly fogMode?: number;
  /** As red, green and blue. */
  readonly fogColor?: readonly number[];
  /** Where linear fog begins. */
  readonly fogStart?: number;
  /** Where linear fog hides everything. */
  readonly fogEnd?: number;
  /** The density of exponential fog. */
  readonly fogDensity?: number;
  /** The strength of the environment in PBR materials. */
  readonly environmentIntensity?: number;
  /** The strength of image-based lighting. */
  readonly iblIntensity?: number;
  /** The file's own `metadata`. It is never copied to the host. */
  readonly metadata?: unknown;
}
