/** The scene-wide values that a file states. What it leaves unsaid is absent, and keeps the host's own value. */
export interface SceneSettings {
  readonly autoClear?: boolean;
  readonly clearColor?: readonly number[];
  readonly ambientColor?: readonly number[];
  readonly gravity?: readonly number[];
  readonly collisionsEnabled?: boolean;
  readonly fogMode?: number;
  readonly fogColor?: readonly number[];
  readonly fogStart?: number;
  readonly fogEnd?: number;
  readonly fogDensity?: number;
  readonly environmentIntensity?: number;
  readonly iblIntensity?: number;
  /** The file's own `metadata`. It is never copied to the host. */
  readonly metadata?: unknown;
}
