// One module, so that a bundler can make one request of these.
import "@babylonjs/core/Audio/audioSceneComponent.js";
import "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import "@babylonjs/core/Materials/multiMaterial.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import "@babylonjs/core/Misc/tools.js";
