// Each import is spelled out, so that a bundler makes it a chunk which only the scenes that need it fetch.
import type { Import } from "../../common/import-async.js";

export type Modules = Record<string, Import<unknown> | undefined>;

/** By `customType`, less its "BABYLON.". */
export const CLASS_MODULES: Modules = {
  PBRMaterial: () => import("@babylonjs/core/Materials/PBR/pbrMaterial.js"),
  PBRMetallicRoughnessMaterial: () => import("@babylonjs/core/Materials/PBR/pbrMetallicRoughnessMaterial.js"),
  PBRSpecularGlossinessMaterial: () => import("@babylonjs/core/Materials/PBR/pbrSpecularGlossinessMaterial.js"),
  OpenPBRMaterial: () => import("@babylonjs/core/Materials/PBR/openpbrMaterial.js"),
  BackgroundMaterial: () => import("@babylonjs/core/Materials/Background/backgroundMaterial.js"),
  ShaderMaterial: () => import("@babylonjs/core/Materials/shaderMaterial.js"),
  NodeMaterial: () => import("@babylonjs/core/Materials/Node/index.js"),
  GaussianSplattingMaterial: () => import("@babylonjs/core/Materials/GaussianSplatting/gaussianSplattingMaterial.js"),
  CubeTexture: () => import("@babylonjs/core/Materials/Textures/cubeTexture.js"),
  HDRCubeTexture: () => import("@babylonjs/core/Materials/Textures/hdrCubeTexture.js"),
  EXRCubeTexture: () => import("@babylonjs/core/Materials/Textures/exrCubeTexture.js"),
  ColorGradingTexture: () => import("@babylonjs/core/Materials/Textures/colorGradingTexture.js"),
  ProceduralTexture: () => import("@babylonjs/core/Materials/Textures/Procedurals/proceduralTexture.js"),
  NoiseProceduralTexture: () => import("@babylonjs/core/Materials/Textures/Procedurals/noiseProceduralTexture.js"),
  GlowLayer: () => import("@babylonjs/core/Layers/glowLayer.js"),
  HighlightLayer: () => import("@babylonjs/core/Layers/highlightLayer.js"),
  SelectionOutlineLayer: () => import("@babylonjs/core/Layers/selectionOutlineLayer.js"),
  AnaglyphPostProcess: () => import("@babylonjs/core/PostProcesses/anaglyphPostProcess.js"),
  BlackAndWhitePostProcess: () => import("@babylonjs/core/PostProcesses/blackAndWhitePostProcess.js"),
  BloomMergePostProcess: () => import("@babylonjs/core/PostProcesses/bloomMergePostProcess.js"),
  BlurPostProcess: () => import("@babylonjs/core/PostProcesses/blurPostProcess.js"),
  ChromaticAberrationPostProcess: () => import("@babylonjs/core/PostProcesses/chromaticAberrationPostProcess.js"),
  CircleOfConfusionPostProcess: () => import("@babylonjs/core/PostProcesses/circleOfConfusionPostProcess.js"),
  ColorCorrectionPostProcess: () => import("@babylonjs/core/PostProcesses/colorCorrectionPostProcess.js"),
  ConvolutionPostProcess: () => import("@babylonjs/core/PostProcesses/convolutionPostProcess.js"),
  DepthOfFieldBlurPostProcess: () => import("@babylonjs/core/PostProcesses/depthOfFieldBlurPostProcess.js"),
  DisplayPassPostProcess: () => import("@babylonjs/core/PostProcesses/displayPassPostProcess.js"),
  ExtractHighlightsPostProcess: () => import("@babylonjs/core/PostProcesses/extractHighlightsPostProcess.js"),
  FilterPostProcess: () => import("@babylonjs/core/PostProcesses/filterPostProcess.js"),
  FxaaPostProcess: () => import("@babylonjs/core/PostProcesses/fxaaPostProcess.js"),
  GrainPostProcess: () => import("@babylonjs/core/PostProcesses/grainPostProcess.js"),
  MotionBlurPostProcess: () => import("@babylonjs/core/PostProcesses/motionBlurPostProcess.js"),
  PassPostProcess: () => import("@babylonjs/core/PostProcesses/passPostProcess.js"),
  RefractionPostProcess: () => import("@babylonjs/core/PostProcesses/refractionPostProcess.js"),
  ScreenSpaceCurvaturePostProcess: () => import("@babylonjs/core/PostProcesses/screenSpaceCurvaturePostProcess.js"),
  ScreenSpaceReflectionPostProcess: () => import("@babylonjs/core/PostProcesses/screenSpaceReflectionPostProcess.js"),
  SharpenPostProcess: () => import("@babylonjs/core/PostProcesses/sharpenPostProcess.js"),
  TonemapPostProcess: () => import("@babylonjs/core/PostProcesses/tonemapPostProcess.js"),
  VolumetricLightScatteringPostProcess: () =>
    import("@babylonjs/core/PostProcesses/volumetricLightScatteringPostProcess.js"),
};

/** By `type`. Babylon makes a UniversalCamera of a FreeCamera and of any type that it does not know. */
export const CAMERA_MODULES: Modules = {
  UniversalCamera: () => import("@babylonjs/core/Cameras/universalCamera.js"),
  ArcRotateCamera: () => import("@babylonjs/core/Cameras/arcRotateCamera.js"),
  TargetCamera: () => import("@babylonjs/core/Cameras/targetCamera.js"),
  FollowCamera: () => import("@babylonjs/core/Cameras/followCamera.js"),
  TouchCamera: () => import("@babylonjs/core/Cameras/touchCamera.js"),
  GamepadCamera: () => import("@babylonjs/core/Cameras/gamepadCamera.js"),
  DeviceOrientationCamera: () => import("@babylonjs/core/Cameras/deviceOrientationCamera.js"),
  VirtualJoysticksCamera: () => import("@babylonjs/core/Cameras/virtualJoysticksCamera.js"),
  ArcFollowCamera: () => import("@babylonjs/core/Cameras/followCamera.js"),
  AnaglyphArcRotateCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/anaglyphArcRotateCamera.js"),
  AnaglyphFreeCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/anaglyphFreeCamera.js"),
  AnaglyphGamepadCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/anaglyphGamepadCamera.js"),
  AnaglyphUniversalCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/anaglyphUniversalCamera.js"),
  StereoscopicArcRotateCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/stereoscopicArcRotateCamera.js"),
  StereoscopicFreeCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/stereoscopicFreeCamera.js"),
  StereoscopicGamepadCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/stereoscopicGamepadCamera.js"),
  StereoscopicUniversalCamera: () => import("@babylonjs/core/Cameras/Stereoscopic/stereoscopicUniversalCamera.js"),
  VRDeviceOrientationArcRotateCamera: () => import("@babylonjs/core/Cameras/VR/vrDeviceOrientationArcRotateCamera.js"),
  VRDeviceOrientationFreeCamera: () => import("@babylonjs/core/Cameras/VR/vrDeviceOrientationFreeCamera.js"),
  VRDeviceOrientationGamepadCamera: () => import("@babylonjs/core/Cameras/VR/vrDeviceOrientationGamepadCamera.js"),
};

/** By `type`. */
export const LIGHT_MODULES: Modules = {
  0: () => import("@babylonjs/core/Lights/pointLight.js"),
  1: () => import("@babylonjs/core/Lights/directionalLight.js"),
  2: () => import("@babylonjs/core/Lights/spotLight.js"),
  3: () => import("@babylonjs/core/Lights/hemisphericLight.js"),
  4: () => import("@babylonjs/core/Lights/rectAreaLight.js"),
  5: () => import("@babylonjs/core/Lights/Clustered/index.js"),
};

/** By `type`. */
export const MESH_MODULES: Modules = {
  LinesMesh: () => import("@babylonjs/core/Meshes/linesMesh.js"),
  GroundMesh: () => import("@babylonjs/core/Meshes/groundMesh.js"),
  GoldbergMesh: () => import("@babylonjs/core/Meshes/goldbergMesh.js"),
  TrailMesh: () => import("@babylonjs/core/Meshes/trailMesh.js"),
  GreasedLineMesh: () => import("@babylonjs/core/Meshes/GreasedLine/greasedLineMesh.js"),
  GaussianSplattingMesh: () => import("@babylonjs/core/Meshes/GaussianSplatting/gaussianSplattingMesh.js"),
  GaussianSplattingPartProxyMesh: () =>
    import("@babylonjs/core/Meshes/GaussianSplatting/gaussianSplattingPartProxyMesh.js"),
};

/** By a key that a mesh, a camera, a material or a texture has only when it uses the feature. */
export const FEATURE_MODULES: Modules = {
  isCube: () => import("@babylonjs/core/Materials/Textures/cubeTexture.js"),
  mirrorPlane: () => import("@babylonjs/core/Materials/Textures/mirrorTexture.js"),
  isRenderTarget: () => import("@babylonjs/core/Materials/Textures/renderTargetTexture.js"),
  noiseTexture: () => import("@babylonjs/core/Materials/Textures/Procedurals/proceduralTexture.js"),
  DecalMapConfiguration: () => import("@babylonjs/core/Materials/material.decalMap.js"),
  MeshDebugPluginMaterial: () => import("@babylonjs/core/Materials/meshDebugPluginMaterial.js"),
  GreasedLinePluginMaterial: () => import("@babylonjs/core/Materials/GreasedLine/greasedLinePluginMaterial.js"),
  _isCompound: () => import("./all-mesh-modules.js"),
  thinInstances: () => import("@babylonjs/core/Meshes/thinInstanceMesh.js"),
  checkCollisions: () => import("@babylonjs/core/Collisions/collisionCoordinator.js"),
  renderOverlay: () => import("@babylonjs/core/Rendering/outlineRenderer.js"),
  showBoundingBox: () => import("@babylonjs/core/Rendering/boundingBoxRenderer.js"),
  showSubMeshesBoundingBox: () => import("@babylonjs/core/Rendering/boundingBoxRenderer.js"),
};

/** By a `ShaderMaterial`'s `shaderPath`. Babylon saves some materials of its own as that class. */
export const SHADER_MODULES: Modules = {
  "greasedLine.vertex": () => import("@babylonjs/core/Shaders/greasedLine.vertex.js"),
  "greasedLine.fragment": () => import("@babylonjs/core/Shaders/greasedLine.fragment.js"),
  "color.vertex": () => import("@babylonjs/core/Shaders/color.vertex.js"),
  "color.fragment": () => import("@babylonjs/core/Shaders/color.fragment.js"),
};

/** By the name of a file's list, or of what its nodes have. The first of each has the parser. */
export const LIST_MODULES = {
  shadowGenerators: [
    () => import("@babylonjs/core/Lights/Shadows/shadowGenerator.js"),
    () => import("@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js"),
  ],
  cascadedShadows: [() => import("@babylonjs/core/Lights/Shadows/cascadedShadowGenerator.js")],
  particleSystems: [
    () => import("@babylonjs/core/Particles/particleSystem.js"),
    () => import("@babylonjs/core/Particles/particleSystemComponent.js"),
    () => import("@babylonjs/core/Meshes/abstractMesh.js"),
  ],
  spriteManagers: [
    () => import("@babylonjs/core/Sprites/spriteManager.js"),
    () => import("@babylonjs/core/Sprites/spriteSceneComponent.js"),
  ],
  lensFlareSystems: [
    () => import("@babylonjs/core/LensFlares/lensFlareSystem.js"),
    () => import("@babylonjs/core/LensFlares/lensFlareSystemSceneComponent.js"),
  ],
  effectLayers: [
    () => import("@babylonjs/core/Layers/effectLayer.js"),
    () => import("@babylonjs/core/Layers/effectLayerSceneComponent.js"),
  ],
  reflectionProbes: [() => import("@babylonjs/core/Probes/reflectionProbe.js")],
  postProcesses: [() => import("@babylonjs/core/PostProcesses/postProcess.js")],
  impostors: [
    () => import("@babylonjs/core/Physics/v1/physicsImpostor.js"),
    () => import("@babylonjs/core/Physics/v1/physicsEngineComponent.js"),
  ],
  /** Babylon imports this when it first asks whether a render target is ready. */
  renderTargets: [() => import("@babylonjs/core/Misc/dumpTools.js")],
  actions: [
    () => import("@babylonjs/core/Actions/actionManager.js"),
    () => import("@babylonjs/core/Actions/directAudioActions.js"),
    () => import("@babylonjs/core/Actions/interpolateValueAction.js"),
    () => import("@babylonjs/core/Culling/ray.js"),
  ],
} as const;

/** By a texture's format. Babylon imports these itself, but only once it has the file. */
export const TEXTURE_LOADER_MODULES: Modules = {
  env: () => import("@babylonjs/core/Materials/Textures/Loaders/envTextureLoader.js"),
  dds: () => import("@babylonjs/core/Materials/Textures/Loaders/ddsTextureLoader.js"),
  tga: () => import("@babylonjs/core/Materials/Textures/Loaders/tgaTextureLoader.js"),
};

/** What Babylon's glTF loader uses of the core, and does not import or imports late. */
export const CORE_MODULES = {
  gltf: [
    () => import("@babylonjs/core/Animations/animatable.js"),
    () => import("@babylonjs/core/Materials/standardMaterial.js"),
    () => import("@babylonjs/core/Meshes/instancedMesh.js"),
    // Without this, materials silently get no diffuse light from some environments.
    () => import("@babylonjs/core/Materials/Textures/baseTexture.polynomial.js"),
    // Games of 0.1.0 rely on the methods and parsers that these register, which came with the loader's extensions.
    () => import("./gltf-side-effects.js"),
  ],
  animationGroups: () => import("@babylonjs/core/Animations/animationGroup.js"),
  picking: () => import("@babylonjs/core/Culling/ray.js"),
};
