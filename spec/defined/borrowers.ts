// Every kind of Babylon object whose `dispose` can take along something that it was given.
import { ActionManager } from "@babylonjs/core/Actions/actionManager.js";
import { BakedVertexAnimationManager } from "@babylonjs/core/BakedVertexAnimation/bakedVertexAnimationManager.js";
import { PhotoDome } from "@babylonjs/core/Helpers/photoDome.js";
import { Layer } from "@babylonjs/core/Layers/layer.js";
import { LensFlare } from "@babylonjs/core/LensFlares/lensFlare.js";
import { LensFlareSystem } from "@babylonjs/core/LensFlares/lensFlareSystem.js";
import { SpotLight } from "@babylonjs/core/Lights/spotLight.js";
import { BackgroundMaterial } from "@babylonjs/core/Materials/Background/backgroundMaterial.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateLines } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { SubEmitter } from "@babylonjs/core/Particles/subEmitter.js";
import { SpriteManager } from "@babylonjs/core/Sprites/spriteManager.js";
import { CellMaterial } from "@babylonjs/materials/cell/cellMaterial.js";
import { FireMaterial } from "@babylonjs/materials/fire/fireMaterial.js";
import { FurMaterial } from "@babylonjs/materials/fur/furMaterial.js";
import { LavaMaterial } from "@babylonjs/materials/lava/lavaMaterial.js";
import { MixMaterial } from "@babylonjs/materials/mix/mixMaterial.js";
import { NormalMaterial } from "@babylonjs/materials/normal/normalMaterial.js";
import { SimpleMaterial } from "@babylonjs/materials/simple/simpleMaterial.js";
import { TerrainMaterial } from "@babylonjs/materials/terrain/terrainMaterial.js";
import { TriPlanarMaterial } from "@babylonjs/materials/triPlanar/triPlanarMaterial.js";
import { WaterMaterial } from "@babylonjs/materials/water/waterMaterial.js";
import { withOverride } from "../../lib/common/override.js";
import "@babylonjs/core/LensFlares/lensFlareSystemSceneComponent.js";

export const texture = (name, host) =>
  Object.assign(RawTexture.CreateRGBATexture(new Uint8Array(4), 1, 1, host), { name });

export const isWhole = (lent, host) =>
  lent.getInternalTexture
    ? host.textures.includes(lent) && !!lent.getInternalTexture()
    : [...host.materials, ...host.actionManagers].includes(lent);

const spot = (host) => new SpotLight("spot", Vector3.Zero(), Vector3.Down(), 1, 1, host);
const particles = (host) => Object.assign(new ParticleSystem("sparks", 1, host), { emitter: Vector3.Zero() });
const slot = (make, name) => (lent, host) => Object.assign(make(host), { [name]: lent });
const material = (Class, name) => slot((host) => new Class("borrower", host), name);
const mesh = (host) => CreateBox("borrower", {}, host);

/** Each makes something that uses a texture. `dispose(false, true)` on what it returns would dispose that texture. */
export const TEXTURE_BORROWERS = {
  "a sprite manager": slot((host) => new SpriteManager("sprites", "", 1, 1, host), "texture"),
  "a layer": slot((host) => new Layer("layer", null, host), "texture"),
  "a spot light's projection": slot(spot, "projectionTexture"),
  "a spot light's profile": slot(spot, "iesProfileTexture"),
  "a lens flare"(lent, host) {
    const system = new LensFlareSystem("flares", { position: Vector3.Zero() }, host);
    new LensFlare(1, 0, undefined, "", system).texture = lent;
    return system;
  },
  "a particle system"(lent, host) {
    const system = Object.assign(particles(host), { particleTexture: lent });
    return { dispose: () => system.dispose() };
  },
  "a sub-emitter"(lent, host) {
    const inner = Object.assign(particles(host), { particleTexture: lent });
    const system = Object.assign(particles(host), { subEmitters: [[new SubEmitter(inner)]] });
    return {
      dispose: () => (system.dispose(true, true, true), host.particleSystems.includes(inner) && inner.dispose()),
    };
  },
  "the particles of a mesh"(lent, host) {
    return Object.assign(particles(host), { particleTexture: lent, emitter: mesh(host) }).emitter;
  },
  "a mesh's material": (lent, host) =>
    Object.assign(mesh(host), { material: material(StandardMaterial, "diffuseTexture")(lent, host) }),
  "a multi-material"(lent, host) {
    const subMaterials = [material(StandardMaterial, "bumpTexture")(lent, host)];
    return Object.assign(mesh(host), { material: Object.assign(new MultiMaterial("multi", host), { subMaterials }) });
  },
  "a clear coat"(lent, host) {
    const coated = new PBRMaterial("borrower", host);
    coated.clearCoat.texture = lent;
    return coated;
  },
  "a baked animation"(lent, host) {
    const bakedVertexAnimationManager = Object.assign(new BakedVertexAnimationManager(host), { texture: lent });
    return Object.assign(mesh(host), { bakedVertexAnimationManager });
  },
  "a photo dome": slot((host) => new PhotoDome("dome", "", {}, host), "photoTexture"),
  "a shader material": (lent, host) => new ShaderMaterial("borrower", host, "none").setTexture("map", lent),
  "a PBR material": material(PBRMaterial, "albedoTexture"),
  "a background material": material(BackgroundMaterial, "diffuseTexture"),
  "a cell material": material(CellMaterial, "diffuseTexture"),
  "a fire material": material(FireMaterial, "distortionTexture"),
  "a fur material": material(FurMaterial, "diffuseTexture"),
  "a lava material": material(LavaMaterial, "noiseTexture"),
  "a mix material": material(MixMaterial, "mixTexture1"),
  "a normal material": material(NormalMaterial, "diffuseTexture"),
  "a simple material": material(SimpleMaterial, "diffuseTexture"),
  "a terrain material": material(TerrainMaterial, "mixTexture"),
  "a tri-planar material": material(TriPlanarMaterial, "mixTexture"),
  "a water material": (lent, host) =>
    // It names its render targets after the page's `window.name`.
    withOverride(globalThis, { name: "" }, () => material(WaterMaterial, "bumpTexture")(lent, host)),
};

/** What else the application can lend, with something that borrows it. */
export const OTHER_LOANS = {
  "a material, to a mesh": [(host) => new StandardMaterial("lent", host), slot(mesh, "material")],
  "a material, to lines": [
    (host) => new StandardMaterial("lent", host),
    slot((host) => CreateLines("lines", { points: [Vector3.Zero(), Vector3.Up()] }, host), "material"),
  ],
  "a material, to a multi-material": [
    (host) => new StandardMaterial("lent", host),
    (lent, host) =>
      slot(mesh, "material")(Object.assign(new MultiMaterial("multi", host), { subMaterials: [lent] }), host),
  ],
  "an action manager, to a mesh": [(host) => new ActionManager(host), slot(mesh, "actionManager")],
};
