const SAMPLES_PER_SECOND = 11025;
const HEADER_BYTES = 44;

/** A soft bell. The short attack keeps its start from clicking. */
function bell(hertz, seconds) {
  if (seconds < 0) return 0;
  const phase = 2 * Math.PI * hertz * seconds;
  return Math.min(seconds / 0.005, 1) * Math.exp(-9 * seconds) * (Math.sin(phase) + 0.25 * Math.sin(2 * phase));
}

/** A 16-bit mono .wav file of bells that are struck `gap` seconds apart. */
export function chime(pitches, gap) {
  const count = Math.round((gap * (pitches.length - 1) + 0.55) * SAMPLES_PER_SECOND);
  const file = Buffer.alloc(HEADER_BYTES + count * 2);
  file.write("RIFF", 0);
  file.writeUInt32LE(file.length - 8, 4);
  file.write("WAVEfmt ", 8);
  file.writeUInt32LE(16, 16); // The size of the format's description.
  file.writeUInt16LE(1, 20); // PCM.
  file.writeUInt16LE(1, 22); // Channels.
  file.writeUInt32LE(SAMPLES_PER_SECOND, 24);
  file.writeUInt32LE(SAMPLES_PER_SECOND * 2, 28); // Bytes a second.
  file.writeUInt16LE(2, 32); // Bytes a sample.
  file.writeUInt16LE(16, 34); // Bits a sample.
  file.write("data", 36);
  file.writeUInt32LE(count * 2, 40);
  for (let index = 0; index < count; index++) {
    const level = pitches.reduce((sum, hertz, at) => sum + bell(hertz, index / SAMPLES_PER_SECOND - at * gap), 0);
    file.writeInt16LE(Math.round(level * 8000), HEADER_BYTES + index * 2);
  }
  return file;
}
