import type { EngineCapabilities } from "@babylonjs/core/Engines/engineCapabilities.js";
import type { IDecodedData, IKTX2DecoderOptions } from "@babylonjs/core/Materials/Textures/ktx2decoderTypes.js";
import { KhronosTextureContainer2 } from "@babylonjs/core/Misc/khronosTextureContainer2.js";
import { hasKtx2Decoder, uploadKtx2 } from "../../content/babylon/textures.js";
import type { StoredDecoders } from "../content-source.js";
import type { DecoderProgram } from "./decoder.js";
import { hasWorkers, isOwnUrl, startFromUrlsAsync, startStoredAsync } from "./start-decoder.js";
import { defineTextureLoader } from "./texture-loader.js";
import { TRANSCODER_PROGRAM } from "./transcoder-program.js";

const EXTENSION = ".addressables_ktx2";

/** The transcoder's number for a format, and WebGL's. */
const target = (basisFormat: number, engineFormat: number, hasAlpha = true) => ({
  basisFormat,
  engineFormat,
  hasAlpha,
});
const ASTC = target(10, 0x93b0);
const BC7 = target(6, 0x8e8c);
const BC3 = target(3, 0x83f3);
const BC1 = target(2, 0x83f0, false);
const ETC2_RGBA = target(1, 0x9278);
const ETC2_RGB = target(0, 0x9274, false);
const RGBA = target(13, 0x8058);

/** Best first. UASTC is chosen for its quality, so it is left uncompressed sooner than put in a coarse format. */
function targetsFor({ astc, bptc, etc2, s3tc }: EngineCapabilities, options: IKTX2DecoderOptions | undefined) {
  const isCompressible = !options?.forceRGBA && !KhronosTextureContainer2.DefaultDecoderOptions.forceRGBA;
  const where = (isSupported: unknown, ...targets: (typeof RGBA)[]) => (isSupported && isCompressible ? targets : []);
  return {
    uastc: [...where(astc, ASTC), ...where(bptc, BC7)],
    etc1s: [...where(etc2, ETC2_RGB, ETC2_RGBA), ...where(bptc, BC7), ...where(s3tc, BC1, BC3)],
    uncompressed: RGBA,
  };
}

const extensionUsing = defineTextureLoader(EXTENSION, async (decoder, bytes, texture, options) => {
  const targets = targetsFor(texture.getEngine().getCaps(), options as IKTX2DecoderOptions | undefined);
  const image = await decoder.decodeAsync<IDecodedData>({ bytes, targets });
  uploadKtx2(KhronosTextureContainer2, image, texture, EXTENSION);
  const { width, height } = image;
  return { width, height, hasMipmaps: texture.generateMipMaps, isCompressed: true, upload: () => {} };
});

/** Only loads the script. Babylon's workers would wait for ever for one that does not load. */
const REACH_SCRIPT: DecoderProgram = { start: "async () => KTX2DECODER" };

const isSetUpInCode = () => !!KhronosTextureContainer2.WorkerPool || KhronosTextureContainer2.DefaultNumWorkers === 0;

export const usesStoredCopy = (): boolean =>
  hasWorkers() && !isSetUpInCode() && !isOwnUrl(KhronosTextureContainer2.URLConfig.jsDecoderModule);

/** Whether a file holds ETC1S or UASTC, which is all that the Basis transcoder reads. Those state no `vkFormat`. */
const isBasisEncoded = (bytes: Uint8Array) => bytes.subarray(12, 16).every((byte) => byte === 0);

/** Starts a decoder, and gives the extension by which Babylon picks its loader. glTF allows only Basis encodings. */
export async function prepareAsync(stored: StoredDecoders, bytes?: Uint8Array): Promise<string> {
  const isReadable = usesStoredCopy() && (!bytes || isBasisEncoded(bytes));
  const decoder = isReadable && (await startStoredAsync("ktx2", TRANSCODER_PROGRAM, stored));
  if (decoder) return extensionUsing(decoder);
  const url = KhronosTextureContainer2.URLConfig.jsDecoderModule;
  if (hasWorkers() && !isSetUpInCode() && !hasKtx2Decoder(KhronosTextureContainer2)) {
    await startFromUrlsAsync("ktx2", REACH_SCRIPT, stored, [url]);
  }
  return ".ktx2";
}
