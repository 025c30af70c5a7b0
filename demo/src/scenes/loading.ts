import { bindProgressText, LoadingBehavior, SceneHandler } from "babylon-addressables";
import { byId, showSection } from "../page.js";

/** A 3D loading scene: a ring of gems that grow with the progress. It stays until the last has grown. */
export class Loading extends SceneHandler {
  override loadingBehavior = new LoadingBehavior({ waitForScriptedEnd: true });
  private shown = 0;

  override setupScene(): void {
    showSection(this.loadedScene, "voyage");
    this.loadedScene.own(bindProgressText(this.loadingBehavior.progress, byId("voyage-percent")));
  }

  override tick(seconds: number): void {
    const { progress } = this.loadingBehavior;
    const gems = this.loadedScene.container.meshes;
    this.shown = Math.min(this.shown + seconds / 1.5, progress.value);
    for (const [index, gem] of gems.entries()) {
      gem.scaling.setAll(Math.min(Math.max(this.shown * gems.length - index, 0.25), 1));
    }
    if (this.shown === 1) progress.endTransition();
  }
}
