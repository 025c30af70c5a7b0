// Runs in the page: the project's scripts, and two ways to play it.
/* global BABYLON, GUI, TOOLS, HavokPhysics, lib, extensions, createHost, census */

window.calls = [];
const note = (...words) => window.calls.push(words.join(" "));
const nameOf = (object) => object.name ?? "the scene";

class Plain {
  constructor(object) {
    note("new", nameOf(object));
  }
  onStart = (object) => note("start", nameOf(object));
  onUpdate = (object) => note("update", nameOf(object));
  onStop = (object) => note("stop", nameOf(object));
}

class Purse {
  onStart() {
    note("purse has", this.coin.name);
  }
}
TOOLS.spriteFromSpriteManager("coin")(Purse.prototype, "coin");

/** It makes things in its constructor, in `onStart` and in `onUpdate`, and ends none of them. */
class Player extends Plain {
  constructor(mesh) {
    super(mesh);
    note("has a body of mass", mesh.physicsAggregate?.body.getMassProperties().mass);
    this.hat = BABYLON.CreateBox("hat", {}, mesh.getScene());
    this.hat.position.set(-3, 2, 0);
  }
  onStart = (mesh) => {
    const scene = mesh.getScene();
    note("values", this.speed, this.title, this.tint.asArray(), this.offset.asArray(), this.rules.lives);
    note(
      "found",
      this.friend.name,
      this.hum?.name,
      this.flag.name,
      this.badge.name,
      this.hud.getControlByName("hud").name,
    );
    mesh.material = this.paint;
    this.hat.material = Object.assign(new BABYLON.StandardMaterial("felt", scene), { emissiveTexture: this.badge });
    new BABYLON.PhysicsAggregate(this.hat, BABYLON.PhysicsShapeType.SPHERE, { mass: 0 }, scene);
    GUI.AdvancedDynamicTexture.CreateFullscreenUI("score", true, scene);
    scene.onAfterRenderObservable.add(() => {});
    this.crate.removeDefault();
    this.crate.instantiate().rootNodes[0].position.y = -1;
  };
  onUpdate = (mesh) => {
    this.dust ??= BABYLON.CreateBox("dust", { size: 0.01 }, mesh.getScene());
    note("update player");
  };
  onKey() {
    note("key");
  }
}
Object.entries({
  speed: TOOLS.visibleAsNumber(),
  title: TOOLS.visibleAsString(),
  tint: TOOLS.visibleAsColor3(),
  offset: TOOLS.visibleAsVector3(),
  friend: TOOLS.visibleAsEntity("node"),
  hum: TOOLS.visibleAsEntity("sound"),
  badge: TOOLS.visibleAsTexture(),
  rules: TOOLS.visibleAsAsset("json"),
  paint: TOOLS.visibleAsAsset("material"),
  hud: TOOLS.visibleAsAsset("gui"),
  crate: TOOLS.visibleAsAsset("scene"),
  flag: TOOLS.nodeFromScene("flag"),
  menu: TOOLS.guiFromAsset("menu.gui"),
  onKey: TOOLS.onKeyboardEvent(BABYLON.KeyboardEventTypes.KEYDOWN),
}).forEach(([property, decorate]) => decorate(Player.prototype, property));

/** The script of the Editor's template. */
class Box extends Plain {
  onUpdate = (mesh) => note("turned to", (mesh.rotation.y += this._speed).toFixed(2));
}
TOOLS.visibleAsNumber()(Box.prototype, "_speed");

window.Player = Player;
window.scriptsMap = {
  "scripts/plain.ts": { default: Plain },
  "scripts/purse.ts": { default: Purse },
  "scripts/player.ts": { default: Player },
  "scripts/box.ts": { default: Box },
  "scripts/functions.ts": {
    onStart: (object) => note("start functions on", nameOf(object)),
    onUpdate: () => note("update functions"),
    onStop: () => note("stop functions"),
  },
};

/** Gives the page a host with Havok, as the Editor's templates do. */
window.startGame = async ({ compressed = false } = {}) => {
  const havok = await HavokPhysics({ locateFile: () => "havok.wasm" });
  const enablePhysics = (scene) =>
    scene.enablePhysics(new BABYLON.Vector3(0, -10, 0), new BABYLON.HavokPlugin(false, havok));
  Object.assign(window, createHost({ audioEngine: true }), { enablePhysics });
  const { host, engine, webGl, drawFrame } = window;
  enablePhysics(host);
  if (compressed) {
    TOOLS.configureEngineToUseCompressedTextures(engine);
    // The only kind of copy that the project has.
    engine.setTextureFormatToUse(["-dxt.ktx"]);
  }
  // Ambient occlusion is sampled at random.
  let seed = 1;
  Math.random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;

  window.countsAsync = async (scene = host, draw = drawFrame) => {
    for (let frame = 0; frame < 3; frame++) await new Promise((resolve) => setTimeout(resolve, 10, draw()));
    const [bodies, shapes] = havok.HP_GetStatistics()[1];
    const { exposure, applyByPostProcess, vignetteEnabled, colorGradingTexture } = scene.imageProcessingConfiguration;
    const settings = {
      exposure,
      applyByPostProcess,
      vignetteEnabled,
      isGraded: !!colorGradingTexture,
      gravity: scene.getPhysicsEngine().gravity.y,
    };
    const ofTools = { scripts: TOOLS.scriptsDictionary.size, assets: TOOLS.scriptAssetsCache.size };
    return { ...census(scene), ...webGl.live(), bodies, shapes, ...settings, ...ofTools };
  };
};

window.optionsFor = (catalog, options = {}) => ({
  catalog,
  strict: true,
  extensions: [extensions.havok(), extensions.editor({ scripts: window.scriptsMap, ...options })],
});

window.loadThrough = {
  async tools(folder, file, options) {
    // No import registers the parser of shadows.
    BABYLON.RegisterShadowGeneratorSceneComponent(BABYLON.ShadowGenerator);
    await TOOLS.loadScene(folder, file, window.host, window.scriptsMap, options);
    // It does not wait for the GUI of the player's `@guiFromAsset`.
    const hasMenu = () => window.host.layers.some(({ texture }) => texture?.getControlByName?.("menu"));
    while (window.calls.includes("new player") && !hasMenu()) await new Promise((resolve) => setTimeout(resolve, 20));
  },
  async us(folder, file, options) {
    const catalog = { version: 1, entries: [{ address: file, path: folder + file }] };
    window.scenes = new lib.AdvancedSceneManager(window.host, window.optionsFor(catalog, options));
    await window.scenes.transitionAsync(file);
  },
};

const rounded = (vector) => vector?.asArray().map((value) => Number(value.toFixed(2)) + 0);

function describeBody({ name, position, physicsBody: body, physicsAggregate }) {
  const { mass, inertia, centerOfMass } = body.getMassProperties();
  const { type, density, material } = body.shape;
  const { friction, restitution } = material;
  return {
    name: name.replace(/-\S+/, ""),
    position: rounded(position),
    mass,
    inertia: rounded(inertia),
    centre: rounded(centerOfMass),
    motion: body.getMotionType(),
    type,
    density,
    friction,
    restitution,
    hasAggregate: !!physicsAggregate,
  };
}

/** Draws some frames, and tells all that the two ways must agree on. */
window.playAsync = async () => {
  const { host, canvas, drawFrame } = window;
  for (let frame = 0; frame < 5; frame++) {
    drawFrame();
    await Promise.race([host.whenReadyAsync(true), new Promise((resolve) => setTimeout(resolve, 10_000))]);
  }
  drawFrame();
  const byName = (first, second) => first.name.localeCompare(second.name);
  const shadowMaps = host.lights.flatMap((light) => light.getShadowGenerator()?.getShadowMap() ?? []);
  return {
    picture: canvas.toDataURL(),
    // The scripts of a scene that is an asset come after the level's own with us, and among them with loadScene.
    calls: window.calls.filter((call) => !call.includes("crate")),
    // A copy of such a scene gets a random name.
    callsOfAsset: window.calls.filter((call) => call.includes("crate")).map((call) => call.replace(/-\S+/, "")),
    bodies: host.meshes
      .filter((mesh) => mesh.physicsBody)
      .map(describeBody)
      .sort(byName),
    gravity: rounded(host.getPhysicsEngine().gravity),
    frozen: host.meshes.filter((mesh) => mesh.isWorldMatrixFrozen).map(({ name }) => name),
    shadows: shadowMaps.map((map) => [map.getSize().width, map.refreshRate, map.renderList.length]),
    particles: host.particleSystems.map((system) => [
      system.isStarted(),
      system.emitter.name,
      system.particleTexture.isReady(),
      system.particles[0]?.scale.x,
    ]),
    guis: host.layers.map(({ texture }) => texture.name).sort(),
    effects: host.activeCamera._postProcesses.flatMap((each) => each?.name ?? []),
  };
};

window.makeParticleSet = () => {
  const set = BABYLON.NodeParticleSystemSet.CreateDefault("smoke");
  set.systemBlocks[0].texture.connectedPoint.ownerBlock.url = "assets/spark.png";
  // Only the blocks that a build has visited are saved.
  set._initializeBlock(set.systemBlocks[0]);
  return set.serialize();
};
