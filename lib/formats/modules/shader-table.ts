// Babylon imports these itself, but only when it first compiles with them.
import type { Import } from "../../common/import-async.js";

export const GLSL_MODULES = {
  standard: [
    () => import("@babylonjs/core/Shaders/default.vertex.js"),
    () => import("@babylonjs/core/Shaders/default.fragment.js"),
  ],
  pbr: [() => import("@babylonjs/core/Shaders/pbr.vertex.js"), () => import("@babylonjs/core/Shaders/pbr.fragment.js")],
  background: [
    () => import("@babylonjs/core/Shaders/background.vertex.js"),
    () => import("@babylonjs/core/Shaders/background.fragment.js"),
  ],
  environment: [
    () => import("@babylonjs/core/Shaders/rgbdDecode.fragment.js"),
    () => import("@babylonjs/core/Shaders/postprocess.vertex.js"),
  ],
  shadows: [
    () => import("@babylonjs/core/Shaders/shadowMap.vertex.js"),
    () => import("@babylonjs/core/Shaders/shadowMap.fragment.js"),
    () => import("@babylonjs/core/Shaders/depthBoxBlur.fragment.js"),
    () => import("@babylonjs/core/Shaders/ShadersInclude/shadowMapFragmentSoftTransparentShadow.js"),
  ],
  blur: [
    () => import("@babylonjs/core/Shaders/kernelBlur.vertex.js"),
    () => import("@babylonjs/core/Shaders/kernelBlur.fragment.js"),
    () => import("@babylonjs/core/Shaders/postprocess.vertex.js"),
  ],
  particles: [
    () => import("@babylonjs/core/Shaders/particles.vertex.js"),
    () => import("@babylonjs/core/Shaders/particles.fragment.js"),
  ],
};

export type ShaderName = keyof typeof GLSL_MODULES;

export const WGSL_MODULES: Record<ShaderName, Import<unknown>[]> = {
  standard: [
    () => import("@babylonjs/core/ShadersWGSL/default.vertex.js"),
    () => import("@babylonjs/core/ShadersWGSL/default.fragment.js"),
  ],
  pbr: [
    () => import("@babylonjs/core/ShadersWGSL/pbr.vertex.js"),
    () => import("@babylonjs/core/ShadersWGSL/pbr.fragment.js"),
  ],
  background: [
    () => import("@babylonjs/core/ShadersWGSL/background.vertex.js"),
    () => import("@babylonjs/core/ShadersWGSL/background.fragment.js"),
  ],
  environment: [
    () => import("@babylonjs/core/ShadersWGSL/rgbdDecode.fragment.js"),
    () => import("@babylonjs/core/ShadersWGSL/postprocess.vertex.js"),
  ],
  shadows: [
    () => import("@babylonjs/core/ShadersWGSL/shadowMap.vertex.js"),
    () => import("@babylonjs/core/ShadersWGSL/shadowMap.fragment.js"),
    () => import("@babylonjs/core/ShadersWGSL/depthBoxBlur.fragment.js"),
    () => import("@babylonjs/core/ShadersWGSL/ShadersInclude/shadowMapFragmentSoftTransparentShadow.js"),
  ],
  blur: [
    () => import("@babylonjs/core/ShadersWGSL/kernelBlur.vertex.js"),
    () => import("@babylonjs/core/ShadersWGSL/kernelBlur.fragment.js"),
    () => import("@babylonjs/core/ShadersWGSL/postprocess.vertex.js"),
  ],
  particles: [
    () => import("@babylonjs/core/ShadersWGSL/particles.vertex.js"),
    () => import("@babylonjs/core/ShadersWGSL/particles.fragment.js"),
  ],
};
