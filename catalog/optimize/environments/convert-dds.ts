import { encodeLosslessAsync } from "../images/encode.js";
import type { Pixels } from "../images/pixels.js";
import { importEnvironmentToolsAsync } from "../optional-packages.js";
import type { EnvFile } from "./env-file.js";

const HEADER_BYTES = 128;
const DX10_HEADER_BYTES = 20;
const DX10 = 0x30315844;
const ALL_SIX_FACES = 0xfe00;
/** The bytes of one channel, by the code of a format with four floating-point channels. */
const CHANNEL_BYTES = { plain: { 113: 2, 116: 4 }, dx10: { 10: 2, 2: 4 } } as Record<string, Record<number, number>>;
/** The brightest value that an .env holds. */
const MOST_LIGHT = 255;
const [TEXTUREFORMAT_RGBA, TEXTURETYPE_FLOAT] = [5, 1];

/** An .env keeps a colour times a factor, in gamma space, and that factor as alpha. Its rows run from the bottom. */
function toRgbd(light: Float32Array, size: number): Pixels {
  const data = new Uint8Array(light.length);
  for (let from = 0; from < light.length; from += 4) {
    const row = Math.floor(from / 4 / size);
    const to = from + 4 * size * (size - 1 - 2 * row);
    const factor = Math.floor(MOST_LIGHT / Math.max(1, light[from]!, light[from + 1]!, light[from + 2]!));
    for (let channel = 0; channel < 3; channel++) {
      data[to + channel] = Math.round(255 * ((Math.max(0, light[from + channel]!) * factor) / 255) ** (1 / 2.2));
    }
    data[to + 3] = factor;
  }
  return { data, width: size, height: size };
}

/** Gives nothing unless it is a floating-point cube with all its mipmaps, and no brighter than an .env can be. */
export async function convertDdsAsync(source: Uint8Array): Promise<EnvFile | undefined> {
  const view = new DataView(source.buffer, source.byteOffset, source.byteLength);
  const word = (at: number) => view.getUint32(at, true);
  const [width, mipmaps, isDx10] = [word(16), word(28), word(84) === DX10];
  const channelBytes = isDx10 ? CHANNEL_BYTES.dx10![word(HEADER_BYTES)] : CHANNEL_BYTES.plain![word(84)];
  if (!channelBytes || (word(112) & ALL_SIX_FACES) !== ALL_SIX_FACES || width !== 2 ** (mipmaps - 1)) return undefined;

  const { FromHalfFloat, CubeMapToSphericalPolynomialTools } = await importEnvironmentToolsAsync();
  let at = HEADER_BYTES + (isDx10 ? DX10_HEADER_BYTES : 0) - channelBytes;
  const next = () =>
    channelBytes === 2 ? FromHalfFloat(view.getUint16((at += 2), true)) : view.getFloat32((at += 4), true);
  const sizes = Array.from({ length: mipmaps }, (_, level) => width >> level);
  const byFace = Array.from({ length: 6 }, () => sizes.map((size) => new Float32Array(size * size * 4).map(next)));
  if (!byFace.flat().every((light) => light.every((value) => value <= MOST_LIGHT))) return undefined;

  const [right, left, up, down, front, back] = byFace.map(([largest]) => largest!) as Float32Array[];
  const polynomial = CubeMapToSphericalPolynomialTools.ConvertCubeMapToSphericalPolynomial({
    ...{ right: right!, left: left!, up: up!, down: down!, front: front!, back: back! },
    ...{ size: width, format: TEXTUREFORMAT_RGBA, type: TEXTURETYPE_FLOAT, gammaSpace: false },
  });
  const terms = ["x", "y", "z", "xx", "yy", "zz", "yz", "zx", "xy"] as const;
  const irradiance = Object.fromEntries(terms.map((term) => [term, polynomial[term].asArray().map(Math.fround)]));
  const images = sizes.flatMap((size, level) => byFace.map((face) => toRgbd(face[level]!, size)));
  const faces = await Promise.all(images.map(async (image) => (await encodeLosslessAsync(image)).bytes));
  return { manifest: { width, irradiance, specular: { mipmaps: [] } }, faces, irradianceFaces: [] };
}
