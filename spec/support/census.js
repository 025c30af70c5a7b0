/**
 * The length of every list of a host and the number of observers on it and its engine, for comparing before and after.
 * The BRDF texture and the engine's blank ones are left out: they are made once, for everyone.
 */
export function census(host) {
  const engine = host.getEngine();
  const counts = {};
  const imageProcessing = host.imageProcessingConfiguration;
  for (const [prefix, owner] of Object.entries({ "": host, "engine.": engine, "imageProcessing.": imageProcessing })) {
    for (const [key, value] of Object.entries(owner)) {
      // Babylon unregisters an observer from a timer, and marks it until then.
      if (Array.isArray(value?.observers)) {
        counts[prefix + key] = value.observers.filter((observer) => !observer._willBeUnregistered).length;
      } else if (Array.isArray(value) && owner === host && !key.startsWith("_")) counts[key] = value.length;
    }
  }
  const brdf = host.environmentBRDFTexture;
  counts.textures = host.textures.filter((texture) => texture !== brdf).length;
  const hostWide = [brdf?.getInternalTexture(), engine._emptyTexture, engine._emptyCubeTexture];
  // NullEngine loses hold of the cube that it makes for a reflection probe, so nothing can free it.
  const isLost = (gpu) => !engine.getRenderingCanvas() && gpu.isCube && !gpu.url;
  const gpuTextures = engine.getLoadedTexturesCache().filter((gpu) => !hostWide.includes(gpu) && !isLost(gpu));
  counts.gpuTextures = gpuTextures.length;
  counts.animatables = host.animatables?.length ?? 0;
  counts.sounds = host._mainSoundTrack?.soundCollection.length ?? 0;
  counts.pending = host.getWaitingItemsCount();
  return Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
}

/** What a host holds, in the terms of a folder's expected.json. */
export function contentsOf(host) {
  const { r, g, b, a } = host.clearColor;
  // Babylon makes a hidden mesh for each camera that has looked at a cloud of splats.
  const meshes = host.meshes.filter((mesh) => !mesh.reservedDataStore?.hidden);
  return {
    meshes: meshes.length,
    vertices: meshes.reduce((sum, mesh) => sum + mesh.getTotalVertices(), 0),
    lights: host.lights.length,
    cameras: host.cameras.length,
    skeletons: host.skeletons.length,
    particleSystems: host.particleSystems.length,
    meshesWithParent: meshes.filter((mesh) => mesh.parent).length,
    clearColor: [r, g, b, a ?? 1].map((channel) => Number(channel.toFixed(4))),
    materialLinks: meshes
      .map(({ name, material }) => `${name}: ${(material?.subMaterials ?? [material]).map((each) => each?.name)}`)
      .sort(),
  };
}
