export type DecoderName = "draco" | "meshopt" | "basis" | "ktx2";

/** A file of @babylonjs/core. */
export interface DecoderFile {
  /** How Node finds it, and its key in a built catalog's `files`. */
  readonly key: string;
  readonly hash: string;
}

const asset = (path: string, hash: string): DecoderFile => ({ key: `@babylonjs/core/assets/${path}`, hash });

const BASIS_TRANSCODER = [
  asset("Basis/basis_transcoder.js", "30791c2973a4d95efb72c1d59151f96b5e113e101b72bf55303df5dd3166cd76"),
  asset("Basis/basis_transcoder.wasm", "57edc886080bbcda30a399c9d56efed5813335c8ac968a6f9bb080826c1d099c"),
];

/**
 * Each decoder's script, and then its WebAssembly. A catalog's copy is run only if it has these hashes, so content
 * cannot bring a script of its own. Catalogs outlive releases: when Babylon changes a file, accept both versions.
 */
export const DECODER_FILES: Record<DecoderName, readonly DecoderFile[]> = {
  draco: [
    asset("Draco/draco_wasm_wrapper_gltf.js", "81f4b0efec08cdc233595c5a35a45c4591611b23aa15882f3a0c648af2d2bf49"),
    asset("Draco/draco_decoder_gltf.wasm", "a680d927bed9cb864ddbd63521868891af2bfbe755092761b4837487618df8ac"),
  ],
  meshopt: [asset("meshopt/meshopt_decoder.js", "a706bbac4cfbea66798936a2c35d1036f594fec955514508e9c14ec329f020fd")],
  basis: BASIS_TRANSCODER,
  ktx2: BASIS_TRANSCODER,
};

export const DECODER_TITLES: Record<DecoderName, string> = {
  draco: "Draco",
  meshopt: "meshopt",
  basis: "Basis",
  ktx2: "KTX2",
};

export const isDecoderName = (name: string): name is DecoderName => Object.hasOwn(DECODER_FILES, name);
