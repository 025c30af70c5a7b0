/**
 * The length of every list of a host and the number of observers on it and its engine, for comparing before and after.
 * The BRDF texture is left out: the first PBR material makes it for the whole host.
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
  counts.gpuTextures = engine.getLoadedTexturesCache().filter((gpu) => gpu !== brdf?.getInternalTexture()).length;
  counts.animatables = host.animatables?.length ?? 0;
  counts.sounds = host._mainSoundTrack?.soundCollection.length ?? 0;
  counts.pending = host.getWaitingItemsCount();
  return Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
}
