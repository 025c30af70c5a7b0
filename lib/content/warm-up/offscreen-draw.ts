import type { RenderTargetWrapper } from "@babylonjs/core/Engines/renderTargetWrapper.js";
import type { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";

const TARGET_SIZE = 8;
const ANTIALIAS_SAMPLES = 4;
const NO_BLENDING = 0;

const drawnMaps = new WeakSet<RenderTargetTexture>();

/**
 * Draws with each new shader once, off screen. Drivers finish compiling only at a shader's first draw, so without
 * this that work would wait for the first frame, and could not overlap the download.
 */
export class OffscreenDraw {
  private readonly drawn = new Set<object>();
  private target: RenderTargetWrapper | null = null;

  constructor(private readonly host: Scene) {}

  /** Call it in isolation, for a mesh that is ready. */
  draw(mesh: AbstractMesh): void {
    const { host, drawn } = this;
    // Without its instances a mesh would use another shader.
    for (const part of mesh.hasInstances ? [] : mesh.subMeshes) {
      if (!part.effect || drawn.has(part.effect)) continue;
      drawn.add(part.effect);
      this.offScreen(() => {
        host.getEngine().bindFramebuffer((this.target ??= this.createTarget()));
        // Naming itself as the replacement draws it even while it is disabled, as a skybox is.
        (mesh as Mesh).render(part, !!part.getMaterial()?.needAlphaBlendingForMesh(mesh), mesh);
      });
    }
  }

  /** Call it in isolation, for a shadow map that is ready. */
  drawShadows(map: RenderTargetTexture): void {
    if (!drawnMaps.has(map)) this.offScreen(() => map.render());
    drawnMaps.add(map);
  }

  private offScreen(draw: () => void): void {
    const { host } = this;
    const engine = host.getEngine();
    // These two need targets of other kinds.
    if (engine.isWebGPU || host.prePassRenderer?.enabled) return;
    const [view, projection] = [host.getViewMatrix(), host.getProjectionMatrix()];
    try {
      host.updateTransformMatrix(true);
      host.resetCachedMaterial();
      draw();
    } finally {
      engine.setAlphaMode(NO_BLENDING);
      engine.restoreDefaultFramebuffer();
      engine.flushFramebuffer();
      host.resetCachedMaterial();
      if (view) host.setTransformMatrix(view, projection);
    }
  }

  dispose(): void {
    if (!this.host.isDisposed) this.target?.dispose();
  }

  /** A driver compiles for the kind of target, so this one is like the canvas. */
  private createTarget(): RenderTargetWrapper {
    const engine = this.host.getEngine();
    // Babylon makes these when a draw first meets a texture that has not arrived. Made now, they do not depend on luck.
    void [engine.emptyTexture, engine.emptyCubeTexture];
    const { antialias, stencil } = engine.getCreationOptions();
    return engine.createRenderTargetTexture(TARGET_SIZE, {
      generateDepthBuffer: true,
      generateStencilBuffer: stencil,
      samples: antialias ? ANTIALIAS_SAMPLES : 1,
    });
  }
}
