import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { CubeTexture } from "@babylonjs/core/Materials/Textures/cubeTexture.js";
import type { HDRCubeTexture } from "@babylonjs/core/Materials/Textures/hdrCubeTexture.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { GetClass } from "@babylonjs/core/Misc/typeStore.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ScenePart } from "../../content/ownership/scene-part.js";
import type { Parsed } from "./document.js";
import type { SceneBuild } from "./scene-build.js";

const SKYBOX_SIZE = 1000;

/** One host shows one sky, so it follows the active scene. */
const skyboxPart = (skybox: Mesh, content: SceneContent): ScenePart => ({
  runsWhile: "active",
  start: () => skybox.setEnabled(!!content.environment),
  stop: () => skybox.setEnabled(false),
});

/** Makes the environment texture and the default skybox, and gives neither to the host. */
export async function buildEnvironmentAsync(build: SceneBuild): Promise<void> {
  const { document, content } = build;
  const parsed = document.environmentTexture as Parsed | undefined;
  await build.eachAsync("environment", parsed ? [parsed] : [], (environment) => {
    content.environment = createTexture(environment, build);
    if (document.createDefaultSkybox === true) createSkybox(createTexture(environment, build), build);
  });
}

/** An environment that is stated in top-level keys is made with options that a texture object cannot carry. */
function createTexture(parsed: Parsed, { host }: SceneBuild): BaseTexture | null {
  if (!parsed.isTopLevel) return Texture.Parse(parsed, host, "");
  const { name = "", customType, size, generateHarmonics, prefilterOnLoad, prefiltered, rotationY } = parsed;
  const Panorama = GetClass("BABYLON.HDRCubeTexture") as typeof HDRCubeTexture;
  const Cube = GetClass("BABYLON.CubeTexture") as typeof CubeTexture;
  const forcedExtension = parsed.forcedExtension as string | undefined;
  const texture = customType
    ? new Panorama(name, host, Number(size), true, !!generateHarmonics, false, !!prefilterOnLoad)
    : new Cube(name, host, { prefiltered: !!prefiltered, createPolynomials: !!prefiltered, forcedExtension });
  texture.rotationY = Number(rotationY ?? 0);
  return texture;
}

/** The skybox of `scene.createDefaultSkybox`, whose module brings all of WebXR with it. */
function createSkybox(sky: BaseTexture | null, { document, host, content }: SceneBuild): void {
  if (!sky) return;
  sky.coordinatesMode = Texture.SKYBOX_MODE;
  const shared = { reflectionTexture: sky, backFaceCulling: false, disableLighting: true };
  const skybox = CreateBox("hdrSkyBox", { size: SKYBOX_SIZE }, host);
  if (document.isPBR === false) skybox.material = Object.assign(new StandardMaterial("skyBox", host), shared);
  else {
    const Pbr = GetClass("BABYLON.PBRMaterial") as typeof PBRMaterial;
    const microSurface = 1 - Number(document.skyboxBlurLevel ?? 0);
    skybox.material = Object.assign(new Pbr("skyBox", host), shared, { microSurface, twoSidedLighting: true });
  }
  Object.assign(skybox, { isPickable: false, infiniteDistance: true, ignoreCameraMaxZ: true }).setEnabled(false);
  content.addPart(skyboxPart(skybox, content));
}
