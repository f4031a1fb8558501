// Area averaging: each screen pixel is the mean of the samples under it. That adds no moiré when a picture is
// reduced, and leaves square, crisp pixels when it is magnified.

function footprints(start, span, count, limit) {
  const step = span / count;
  const taps = Math.ceil(step) + 1;
  const first = new Int32Array(count);
  const length = new Int32Array(count);
  const weights = new Float32Array(count * taps);
  for (let i = 0; i < count; i++) {
    const from = start + i * step;
    const to = Math.min(from + step, limit);
    first[i] = Math.min(Math.floor(from), limit - 1);
    for (let s = first[i]; s < to && length[i] < taps; s++) {
      weights[i * taps + length[i]++] = (Math.min(s + 1, to) - Math.max(s, from)) / (to - from);
    }
  }
  return { first, length, weights, taps };
}

/**
 * Resample a `view` (top, left and span, as fractions) of a raster to width×height, keeping its channels.
 * With `peaks`, a screen pixel takes the largest sample under it, so that a one-sample peak stays bright.
 */
export function resample({ bytes, size: [rows, columns], channels }, view, width, height, peaks = false) {
  if (view.span === 1 && rows === height && columns === width) return bytes;
  const down = footprints(view.top * rows, view.span * rows, height, rows);
  const across = footprints(view.left * columns, view.span * columns, width, columns);
  const from = across.first[0] * channels;
  const to = (across.first[width - 1] + across.length[width - 1]) * channels;
  const line = new Float32Array(columns * channels);
  const out = new Uint8ClampedArray(width * height * channels);
  // A sample counts toward the peak of a screen pixel that holds half of it, or that it half fills.
  const half = (span, count) => 0.499 * Math.min(1, count / span);
  const [halfDown, halfAcross] = [half(view.span * rows, height), half(view.span * columns, width)];
  for (let y = 0, o = 0; y < height; y++) {
    line.fill(0, from, to);
    for (let t = 0; t < down.length[y]; t++) {
      const weight = down.weights[y * down.taps + t];
      const row = (down.first[y] + t) * columns * channels;
      if (!peaks) for (let i = from; i < to; i++) line[i] += weight * bytes[row + i];
      else if (weight > halfDown) for (let i = from; i < to; i++) line[i] = Math.max(line[i], bytes[row + i]);
    }
    for (let x = 0; x < width; x++) {
      for (let c = 0; c < channels; c++) {
        let value = 0;
        for (let t = 0, i = across.first[x] * channels + c; t < across.length[x]; t++, i += channels) {
          const weight = across.weights[x * across.taps + t];
          if (!peaks) value += weight * line[i];
          else if (weight > halfAcross && line[i] > value) value = line[i];
        }
        out[o++] = value;
      }
    }
  }
  return out;
}

/** Expand gray or RGB levels to RGBA, through a 256×3 color table if there is one. */
export function toImageData(levels, width, height, table) {
  const image = new ImageData(width, height);
  const { data } = image;
  const color = levels.length > width * height;
  for (let i = 0, o = 0; o < data.length; i++, o += 4) {
    if (color || table) {
      const source = color ? levels : table;
      const at = 3 * (color ? i : levels[i]);
      data[o] = source[at];
      data[o + 1] = source[at + 1];
      data[o + 2] = source[at + 2];
    } else {
      data[o] = data[o + 1] = data[o + 2] = levels[i];
    }
    data[o + 3] = 255;
  }
  return image;
}
