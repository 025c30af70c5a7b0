import type { Scene } from "@babylonjs/core/scene.js";
import { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import { Button } from "@babylonjs/gui/2D/controls/button.js";
import { Control } from "@babylonjs/gui/2D/controls/control.js";
import { StackPanel } from "@babylonjs/gui/2D/controls/stackPanel.js";
import { TextBlock } from "@babylonjs/gui/2D/controls/textBlock.js";

/** A column of text and buttons at the top of the screen. */
export function createPanel(host: Scene) {
  const screen = AdvancedDynamicTexture.CreateFullscreenUI("screen", true, host);
  screen.idealHeight = 720;
  const panel = new StackPanel();
  screen.addControl(panel);
  panel.verticalAlignment = Control.VERTICAL_ALIGNMENT_TOP;
  panel.top = 20;
  panel.fontFamily = "system-ui, sans-serif";

  function add<Kind extends Control>(control: Kind, fontSize: number, height: number, color: string): Kind {
    panel.addControl(Object.assign(control, { fontSize, height: `${height}px`, color }));
    return control;
  }
  return {
    addText: (name: string, text: string, size: number) => add(new TextBlock(name, text), size, size * 1.5, "#1d2b53"),
    addButton(text: string, action: () => void): void {
      const button = add(Button.CreateSimpleButton(text, text), 26, 72, "white");
      Object.assign(button, { width: "220px", paddingTop: 14, background: "#2563eb", cornerRadius: 14, thickness: 0 });
      button.onPointerClickObservable.add(action);
    },
  };
}
