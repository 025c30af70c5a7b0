import type { StaticSound } from "@babylonjs/core/AudioV2/abstractAudio/staticSound.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { LoadedScene } from "babylon-addressables";
import type { Course } from "./courses.js";
import { game, goTo } from "./game.js";
import { createPanel } from "./gui.js";
import { Steering } from "./steering.js";
import { buildWorld, STEP } from "./world.js";

const PUSH = 22;

/** Any of the levels: collect the stars, then roll to the flag. */
export function setUpLevel(scene: LoadedScene, course: Course): void {
  const { host, signal } = scene;
  const { stars, flag, marble, body } = buildWorld(scene, course);
  const start = marble.position.clone();
  const steering = new Steering(host);
  const panel = createPanel(host);
  const title = panel.addText("title", course.title, 36);
  const status = panel.addText("status", "", 22);
  const play = (sound: string) => scene.assets.get<StaticSound>(`sounds/${sound}`).play();
  const touches = (node: TransformNode) => Vector3.Distance(marble.position, node.position) < 1.2;
  let [seconds, falls, isFinished] = [0, 0, false];

  function startOver(): void {
    play("fall");
    falls++;
    steering.letGo();
    marble.position.copyFrom(start);
    body.setLinearVelocity(Vector3.Zero());
    body.setAngularVelocity(Vector3.Zero());
  }

  function finish(): void {
    play("finish");
    isFinished = true;
    body.setLinearDamping(10);
    title.text = "Well rolled!";
    panel.addButton("Continue", () => goTo(course.next));
  }

  // The body follows its node, for startOver.
  body.disablePreStep = false;
  host.onBeforePhysicsObservable.add(() => {
    if (isFinished || game.isTransitioning) return;
    seconds += STEP;
    body.applyImpulse(steering.direction.scale(PUSH * STEP), marble.position);
    for (const star of [...stars].filter(touches)) {
      play("star");
      stars.delete(star);
      star.setEnabled(false);
    }
    if (marble.position.y < -8) startOver();
    if (!stars.size && touches(flag)) finish();
    status.text = `Stars left ${stars.size}  ·  Falls ${falls}  ·  ${seconds.toFixed(0)} s`;
  });
  host.onKeyboardObservable.add(({ event }) => event.code === "Escape" && goTo("menu"));

  // The next scene is built unseen while this one plays. goTo takes it over, or starts afresh if this has failed.
  host.onAfterRenderObservable.addOnce(() => {
    game.transitionAsync(course.next, { allowSceneActivation: false, signal }).catch(() => {});
  });
}
