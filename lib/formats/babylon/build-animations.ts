import "@babylonjs/core/Animations/animatable.js";
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { ScenePart } from "../../content/ownership/scene-part.js";
import type { Built } from "./build-nodes.js";
import { labelOf, objectsIn, type Parsed } from "./document.js";
import type { SceneBuild } from "./scene-build.js";

interface Animated {
  animations?: Animation[];
  skeleton?: unknown;
}

/** Whether Babylon can start this animation on a target. One that it cannot throws in the middle of a frame. */
function canAnimate(target: unknown, animation: Animation): boolean {
  const path = animation.targetPropertyPath;
  const owner = path.slice(0, -1).reduce((object, key) => (object as Parsed | null)?.[key], target);
  return animation.getKeys().length > 0 && (owner as Parsed | null)?.[path.at(-1)!] !== undefined;
}

function playRange(parsed: Parsed) {
  const {
    autoAnimateFrom: from = 0,
    autoAnimateTo: to = 0,
    autoAnimateSpeed: speed,
  } = parsed as Record<string, number>;
  return [from, to, !!parsed.autoAnimateLoop, speed || 1] as const;
}

/** Made apart from the build, so that the part keeps none of the document alive. */
function autoAnimatePart(host: Scene, subject: Animated, range: ReturnType<typeof playRange>): ScenePart {
  return {
    subject,
    // Meshes can share a skeleton, which must not be animated twice. Otherwise there is nothing to search for and stop.
    start: () => void host.beginAnimation(subject, ...range, undefined, undefined, !!subject.skeleton),
    copyFor: (copy) => autoAnimatePart(host, copy, range),
  };
}

function sceneAnimationPart(host: Scene, animations: Animation[], range: ReturnType<typeof playRange>): ScenePart {
  let playing: { stop(): void } | undefined;
  return {
    runsWhile: "active",
    start() {
      playing = host.beginDirectAnimation(host, animations, ...range);
    },
    stop: () => playing?.stop(),
  };
}

const bindable = (target: unknown, label: string, build: SceneBuild) => (animation: Animation) => {
  const isBound = canAnimate(target, animation);
  if (!isBound)
    build.warn(`the animation of "${animation.targetProperty}" on ${label} cannot be bound, and is left out.`);
  return isBound;
};

/** Drops an object's animations that cannot be bound, and has the rest play from activation if the file says `autoAnimate`. */
export function bindAnimations(object: Animated, parsed: Parsed, build: SceneBuild): void {
  const animations = object.animations?.filter((animation) => animation.getKeys().length > 0);
  object.animations = animations?.filter(bindable(object, labelOf(parsed), build)) ?? [];
  if (parsed.autoAnimate && (object.animations.length > 0 || object.skeleton)) {
    build.content.addPart(autoAnimatePart(build.host, object, playRange(parsed)));
  }
}

/** Builds animation groups, drops what cannot be bound, and keeps what plays by itself for when the scene enters. */
export async function buildAnimationsAsync(built: readonly Built<object>[], build: SceneBuild): Promise<void> {
  const { document, host, content, container, index } = build;
  const animated = built.filter(({ parsed, object }) => parsed.autoAnimate || (object as Animated).animations?.length);
  await build.eachAsync("animation of", animated as Built<Animated>[], ({ parsed, object }) =>
    bindAnimations(object, parsed, build),
  );

  await build.eachAsync("animation group", document.animationGroups, (parsed) => {
    const targets = new Map<Parsed, unknown>();
    for (const targeted of objectsIn(parsed.targetedAnimations)) {
      const { targetId, targetUniqueId } = targeted;
      const animation = targeted.animation as Parsed;
      const target =
        animation.property === "influence"
          ? index.find("morphTarget", targetId, targetUniqueId, "first")
          : index.nodes(targetId, targetUniqueId, "first")[0];
      // One key is enough to tell whether it binds.
      const sample = Animation.Parse({ ...animation, keys: objectsIn(animation.keys).slice(0, 1) });
      const label = `${labelOf({ id: targetId })} in the group ${labelOf(parsed)}`;
      if (sample.getKeys().length > 0 && bindable(target, label, build)(sample)) targets.set(targeted, target);
    }
    const usable = {
      ...parsed,
      from: parsed.from ?? null,
      to: parsed.to ?? null,
      targetedAnimations: [...targets.keys()],
    };
    AnimationGroup.Parse(usable, host, (targeted: Parsed) => targets.get(targeted));
  });

  await build.eachAsync("animation", document.animations, (parsed) => host.animations.push(Animation.Parse(parsed)));
  if (document.autoAnimate && container.animations.length > 0) {
    await build.eachAsync("animation of", [{ name: "the scene" }], () => {
      const animations = container.animations.filter(bindable(host, "the scene", build));
      content.addPart(sceneAnimationPart(host, animations, playRange(document)));
    });
  }
}
