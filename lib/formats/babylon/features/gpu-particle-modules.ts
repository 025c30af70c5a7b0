import "@babylonjs/core/Particles/computeShaderParticleSystem.js";
import "@babylonjs/core/Particles/webgl2ParticleSystem.js";

export { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
