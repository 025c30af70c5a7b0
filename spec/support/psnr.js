/** The peak signal-to-noise ratio of two RGBA images' colours, in decibels. It is infinite for equal images. */
export function psnr({ data }, other) {
  const squares = data.reduce((sum, value, at) => (at % 4 === 3 ? sum : sum + (value - other.data[at]) ** 2), 0);
  return 10 * Math.log10((255 ** 2 * data.length * 0.75) / squares);
}
