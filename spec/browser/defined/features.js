// Runs in the test page. Each feature is a setup as games write it, with no `own`, and a check that it works.
// The functions at the top are globals of the page, which other tests use too.
// A check runs straight after the transition, so its first `colourAt` is the level's first frame.
const { Color3, Color4, MeshBuilder, Vector3 } = BABYLON;

function eye(host) {
  host.clearColor = new Color4(0, 0, 0, 1);
  return new BABYLON.ArcRotateCamera("eye", -Math.PI / 2, Math.PI / 2, 5, Vector3.Zero(), host);
}

function glowingBox(host, colour = Color3.Green(), size = 2) {
  const box = MeshBuilder.CreateBox("box", { size }, host);
  box.material = Object.assign(new BABYLON.StandardMaterial("box", host), { emissiveColor: colour });
  return box;
}

function greenButton(gui, log) {
  const button = Object.assign(GUI.Button.CreateSimpleButton("play", ""), { background: "lime" });
  button.onPointerClickObservable.add(() => log.push("click"));
  gui.addControl(button);
}

/** The channels that are lit at a point, such as "g". */
function hueAt(x, y) {
  const colour = colourAt(x, y);
  return ["r", "g", "b"].filter((_, at) => colour[at] > 60).join("");
}

async function framesUntil(condition) {
  for (let frame = 0; frame < 500 && !condition(); frame++) {
    drawFrame();
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  return !!condition();
}

/** Does something with the real mouse or keyboard, and gives what every level's observers logged meanwhile. */
async function heardAfter(action, log) {
  log.length = 0;
  await act(action);
  drawFrame();
  return [...log];
}

window.FEATURES = {
  "a fullscreen GUI": {
    setUp: ({ host }, log) => (
      eye(host),
      greenButton(GUI.AdvancedDynamicTexture.CreateFullscreenUI("ui", true, host), log)
    ),
    check: async (_, log) => [hueAt(), await heardAfter("click", log)],
    expected: ["g", ["click"]],
  },
  "a GUI on a mesh": {
    setUp: ({ host }, log) => (
      eye(host),
      greenButton(
        GUI.AdvancedDynamicTexture.CreateForMesh(MeshBuilder.CreatePlane("panel", { size: 3 }, host), 64, 64),
        log,
      )
    ),
    check: async (_, log) => [hueAt(), await heardAfter("click", log)],
    expected: ["g", ["click"]],
  },
  shadows: {
    setUp({ host }) {
      eye(host);
      const sun = new BABYLON.DirectionalLight("sun", new Vector3(-1, 0, 1), host);
      sun.position.set(6, 0, -6);
      const wall = MeshBuilder.CreatePlane("wall", { size: 9 }, host);
      const caster = MeshBuilder.CreateBox("caster", {}, host);
      caster.position.set(2, 0, -2);
      wall.receiveShadows = true;
      const shadows = new BABYLON.ShadowGenerator(128, sun);
      Object.assign(shadows, { useBlurExponentialShadowMap: true, depthScale: 20 });
      shadows.addShadowCaster(caster);
      Object.assign(sun, { shadowMinZ: 1, shadowMaxZ: 12, shadowFrustumSize: 6 });
    },
    check: () => [hueAt(), hueAt(0.15)],
    expected: ["", "rgb"],
  },
  glow: {
    setUp({ host }) {
      eye(host);
      glowingBox(host, Color3.Green(), 1);
      new BABYLON.GlowLayer("glow", host, { mainTextureFixedSize: 64 }).intensity = 8;
    },
    check: () => hueAt(0.62),
    expected: "g",
  },
  "a rendering pipeline": {
    setUp({ host }) {
      eye(host);
      glowingBox(host);
      const pipeline = new BABYLON.DefaultRenderingPipeline("look", true, host, [host.activeCamera]);
      Object.assign(pipeline, { bloomEnabled: true, fxaaEnabled: true, depthOfFieldEnabled: true });
      pipeline.imageProcessing.colorCurvesEnabled = true;
      pipeline.imageProcessing.colorCurves = Object.assign(new BABYLON.ColorCurves(), { globalSaturation: -100 });
    },
    check: () => hueAt(),
    expected: "rgb",
  },
  particles: {
    setUp({ host }) {
      eye(host);
      const system = new BABYLON.ParticleSystem("sparks", 50, host);
      system.particleTexture = new BABYLON.Texture("green.png", host);
      Object.assign(system, {
        emitter: Vector3.Zero(),
        minSize: 4,
        maxSize: 4,
        emitRate: 1000,
        minEmitPower: 0,
        maxEmitPower: 0,
        preWarmCycles: 5,
      });
      system.start();
    },
    check: () => hueAt(),
    expected: "g",
  },
  sprites: {
    setUp({ host }) {
      eye(host);
      new BABYLON.Sprite("leaf", new BABYLON.SpriteManager("leaves", "green.png", 4, 4, host)).size = 2;
    },
    check: () => hueAt(),
    expected: "g",
  },
  animations: {
    setUp({ host }) {
      eye(host);
      const box = glowingBox(host);
      BABYLON.Animation.CreateAndStartAnimation("spin", box, "rotation.y", 30, 3000, 0, 1);
      const rise = new BABYLON.Animation("rise", "position.y", 30, BABYLON.Animation.ANIMATIONTYPE_FLOAT);
      rise.setKeys([
        { frame: 0, value: 0 },
        { frame: 3000, value: 1 },
      ]);
      const group = new BABYLON.AnimationGroup("rise", host);
      group.addTargetedAnimation(rise, box);
      group.play(true);
    },
    check: ({ meshes: [box] }) => framesUntil(() => box.rotation.y > 0 && box.position.y > 0),
    expected: true,
  },
  "action managers": {
    setUp({ host }, log) {
      eye(host);
      const { ActionManager, ExecuteCodeAction } = BABYLON;
      const box = glowingBox(host);
      box.actionManager = new ActionManager(host);
      box.actionManager.registerAction(new ExecuteCodeAction(ActionManager.OnPickTrigger, () => log.push("pick")));
      host.actionManager = new ActionManager(host);
      host.actionManager.registerAction(new ExecuteCodeAction(ActionManager.OnKeyDownTrigger, () => log.push("key")));
    },
    check: async (_, log) => [hueAt(), await heardAfter("click", log), await heardAfter("key", log)],
    expected: ["g", ["pick"], ["key"]],
  },
  "camera controls": {
    setUp: ({ host }) => eye(host).attachControl(),
    async check({ activeCamera }) {
      await act("drag");
      return framesUntil(() => activeCamera.alpha !== -Math.PI / 2);
    },
    expected: true,
  },
  "pointer and keyboard observers": {
    setUp({ host }, log) {
      eye(host);
      host.onPointerObservable.add(() => log.push("observer"), BABYLON.PointerEventTypes.POINTERDOWN);
      host.onPointerUp = () => log.push("callback");
      host.onKeyboardObservable.add(() => log.push("key"), BABYLON.KeyboardEventTypes.KEYDOWN);
    },
    check: async (_, log) => [await heardAfter("click", log), await heardAfter("key", log)],
    expected: [["observer", "callback"], ["key"]],
  },
  "AudioEngineV2 sounds": {
    assets: ["beep"],
    async setUp({ host, assets }) {
      eye(host);
      const made = await BABYLON.CreateSoundAsync("made", "beep.wav", { spatialEnabled: true });
      made.outBus = await BABYLON.CreateAudioBusAsync("effects");
      made.spatial.attach(glowingBox(host));
      for (const sound of [made, assets.get("beep")]) sound.play({ loop: true });
    },
    check: () => audioEngine.sounds.map(({ name, state }) => [name, state === BABYLON.SoundState.Started]).sort(),
    expected: [
      ["beep", true],
      ["made", true],
    ],
  },
  "legacy sounds": {
    setUp: ({ host }) =>
      void (eye(host), new BABYLON.Sound("old", "beep.wav", host, null, { autoplay: true, loop: true })),
    check: async (host) => [
      await framesUntil(() => host.getSoundByName("old")?.isPlaying),
      host.mainSoundTrack.soundCollection.length,
    ],
    expected: [true, 1],
  },
  Havok: {
    setUp({ host }) {
      eye(host);
      host.enablePhysics(new Vector3(0, -10, 0), new BABYLON.HavokPlugin(false, havok));
      const hook = new BABYLON.PhysicsAggregate(glowingBox(host), BABYLON.PhysicsShapeType.BOX, { mass: 0 }, host);
      const weight = MeshBuilder.CreateSphere("weight", {}, host);
      weight.position.x = 3;
      const body = new BABYLON.PhysicsBody(weight, BABYLON.PhysicsMotionType.DYNAMIC, false, host);
      body.shape = new BABYLON.PhysicsShapeSphere(Vector3.Zero(), 0.5, host);
      hook.body.addConstraint(body, new BABYLON.DistanceConstraint(3, host));
    },
    async check(host) {
      const { position } = host.getMeshByName("weight");
      return [
        await framesUntil(() => position.y < -1),
        position.length() < 3.2,
        havok.HP_GetStatistics()[1].slice(0, 3),
      ];
    },
    expected: [true, true, [2, 2, 1]],
  },
  ImportMeshAsync: {
    async setUp({ host }) {
      eye(host);
      await BABYLON.ImportMeshAsync("quad.glb", host);
    },
    check: (host) => [hueAt(), host.animationGroups.map((group) => group.isPlaying)],
    expected: ["g", [true]],
  },
  "an import that is not awaited": {
    setUp: ({ host }) => void (eye(host), BABYLON.ImportMeshAsync("quad.glb", host)),
    check: () => hueAt(),
    expected: "g",
  },
  "PBR under an environment": {
    setUp({ host }) {
      eye(host);
      host.environmentTexture = BABYLON.CubeTexture.CreateFromPrefilteredData("green.env", host);
      const ball = MeshBuilder.CreateSphere("ball", { diameter: 2 }, host);
      ball.material = Object.assign(new BABYLON.PBRMaterial("chrome", host), { metallic: 1, roughness: 0 });
    },
    check: () => hueAt(),
    expected: "g",
  },
  "highlights, edges and outlines": {
    setUp({ host }) {
      eye(host);
      const box = glowingBox(host).enableEdgesRendering();
      Object.assign(box, { renderOutline: true, outlineWidth: 0.5, outlineColor: Color3.Red(), showBoundingBox: true });
      new BABYLON.HighlightLayer("highlight", host, { mainTextureFixedSize: 64 }).addMesh(box, Color3.Red());
    },
    check: async () => [hueAt(), await framesUntil(() => hueAt(0.75) === "r")],
    expected: ["g", true],
  },
  "ambient occlusion and a render target": {
    setUp({ host }) {
      const camera = eye(host);
      const map = new BABYLON.RenderTargetTexture("map", 16, host);
      map.renderList = [glowingBox(host)];
      host.customRenderTargets.push(map);
      new BABYLON.SSAO2RenderingPipeline("occlusion", host, 0.25, [camera]).samples = 4;
    },
    check: async (host) => [await framesUntil(() => hueAt() === "g"), host.customRenderTargets.length],
    expected: [true, 1],
  },
  "input and audio that a level switches off": {
    setUp: ({ host }, log) => (
      eye(host),
      void host.onPointerObservable.add(() => log.push("down"), BABYLON.PointerEventTypes.POINTERDOWN)
    ),
    async check(host, log) {
      const found = [await heardAfter("click", log), host.audioEnabled];
      host.detachControl();
      host.audioEnabled = false;
      return found;
    },
    expected: [["down"], true],
  },
  "a gizmo": {
    setUp({ host }) {
      eye(host);
      // Babylon's default layer stays with one host for as long as that lasts.
      const layer = game instanceof lib.SceneSwitcher ? new BABYLON.UtilityLayerRenderer(host) : undefined;
      const gizmo = new BABYLON.AxisDragGizmo(Vector3.Forward(), Color3.Green(), layer);
      Object.assign(gizmo, { attachedMesh: glowingBox(host, Color3.Black()), scaleRatio: 9 });
    },
    check: () => framesUntil(() => hueAt() === "g"),
    expected: true,
  },
};
