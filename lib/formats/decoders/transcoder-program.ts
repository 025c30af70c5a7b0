import { workerFunction } from "@babylonjs/core/Misc/basisWorker.js";
import type { DecoderProgram } from "./decoder.js";
import { withoutEval } from "./without-eval.js";

/** Babylon's worker for .basis files, run as a function: the names that it takes for globals are bound here. */
const START_BASIS = `async (basis) => {
  let onmessage, answer, BASIS = async () => basis;
  const postMessage = (message) => (answer = message);
  (${workerFunction.toString()})();
  onmessage({ data: { action: "init" } });
  while (!answer) await null;
  return ({ bytes, config }) => {
    onmessage({ data: { action: "transcode", imageData: bytes, config } });
    if (!answer.success) throw new Error("it is not a Basis image");
    return answer;
  };
}`;

/** Takes the first of the `targets` that suits the file. GPUs take compressed images only in whole blocks. */
const TRANSCODE_KTX2 = `(basis, { bytes, targets }) => {
  const file = new basis.KTX2File(bytes);
  try {
    const isOneImage = file.isValid() && file.getFaces() === 1 && file.getLayers() <= 1;
    if (!isOneImage || !file.startTranscoding()) throw new Error("it is not one KTX2 image of ETC1S or UASTC");
    const [width, height, hasAlpha] = [file.getWidth(), file.getHeight(), !!file.getHasAlpha()];
    const isWholeBlocks = width % 4 === 0 && height % 4 === 0;
    const suitable = targets[file.isUASTC() ? "uastc" : "etc1s"].find((target) => target.hasAlpha || !hasAlpha);
    const { basisFormat, engineFormat } = (isWholeBlocks && suitable) || targets.uncompressed;
    const mipmaps = Array.from({ length: file.getLevels() }, (_, level) => {
      const data = new Uint8Array(file.getImageTranscodedSizeInBytes(level, 0, 0, basisFormat));
      if (!file.transcodeImage(data, level, 0, 0, basisFormat, 0, -1, -1)) throw new Error("it is damaged");
      return { data, width: Math.max(width >> level, 1), height: Math.max(height >> level, 1) };
    });
    const isInGammaSpace = file.getDFDTransferFunc() === 2;
    return { width, height, hasAlpha, isInGammaSpace, mipmaps, transcodedFormat: engineFormat };
  } finally {
    file.close();
    file.delete();
  }
}`;

/** The Basis transcoder reads both .basis and .ktx2 files. */
export const TRANSCODER_PROGRAM: DecoderProgram = {
  adapt: withoutEval,
  start: `async (wasmBinary) => {
    const basis = await BASIS({ wasmBinary });
    const transcodeBasis = await (${START_BASIS})(basis);
    return (request) => (request.targets ? (${TRANSCODE_KTX2})(basis, request) : transcodeBasis(request));
  }`,
};
