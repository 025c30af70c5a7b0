import "@babylonjs/core/Audio/audioEngine.js";
import "@babylonjs/core/Audio/audioSceneComponent.js";
import { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";

export { Sound } from "@babylonjs/core/Audio/sound.js";

/** Starts the audio engine that an engine was asked for, where its module came too late for the constructor. */
export function audioContextFor(engine: AbstractEngine): AudioContext | null {
  AbstractEngine.audioEngine ??= AbstractEngine.AudioEngineFactory(
    engine.getRenderingCanvas(),
    engine.getAudioContext(),
    engine.getAudioDestination(),
  );
  return AbstractEngine.audioEngine.audioContext;
}
