const path = process.getBuiltinModule("node:path");

const checkout = path.resolve(__dirname, "../../..");
const application = process.env.APPLICATION;
const packed = process.env.PACKED_LIBRARY;

/** Gives the application's Babylon for the checkout's, and the packed file, if any, for each of our sources. */
module.exports = (request, options) => {
  const isBabylon = /^@babylonjs\/(core|gui|loaders|materials)\b/.test(request);
  const file = options.defaultResolver(request, isBabylon ? { ...options, basedir: application } : options);
  const source = path.relative(checkout, file);
  if (!packed || !/^(lib|catalog)\b.*\.ts$/.test(source)) return file;
  return path.join(packed, "dist", source.replace(/ts$/, "js"));
};
