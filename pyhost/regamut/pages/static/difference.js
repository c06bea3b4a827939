// CIE 1976 differences between any two pictures. Storing every pair would square the size of the page.

/** The codes as stored: the browser's own conversion would clip them to the display's gamut. */
async function storedCodes(picture) {
  const image = new Image();
  image.src = picture.uri;
  await image.decode();
  const bitmap = await createImageBitmap(image, { colorSpaceConversion: "none" });
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d", { willReadFrequently: true });
  context.drawImage(bitmap, 0, 0);
  return context.getImageData(0, 0, bitmap.width, bitmap.height).data;
}

/** `light` decodes an 8-bit code, and `matrix` takes that light to X/Xn, Y/Yn and Z/Zn. */
async function cielab(picture, { light, matrix: [x, y, z] }) {
  const codes = await storedCodes(picture);
  const lab = new Float32Array(codes.length);
  const bend = (row, r, g, b) => {
    const share = row[0] * r + row[1] * g + row[2] * b;
    return share > 216 / 24389 ? Math.cbrt(share) : (share * 841) / 108 + 4 / 29;
  };
  for (let at = 0; at < codes.length; at += 4) {
    const r = light[codes[at]], g = light[codes[at + 1]], b = light[codes[at + 2]];
    const fy = bend(y, r, g, b);
    lab[at] = 116 * fy - 16;
    lab[at + 1] = 500 * (bend(x, r, g, b) - fy);
    lab[at + 2] = 200 * (fy - bend(z, r, g, b));
  }
  return lab;
}

/** The map in the colours of `differenceBands`, over a dim copy of the first picture, and its mean. */
async function differenceMap(pictures, { spaces, differenceBands, width, height }) {
  const [one, other] = await Promise.all(pictures.map((picture) => cielab(picture, spaces[picture.space])));
  const limits = differenceBands.map(([lowest]) => lowest);
  const colours = differenceBands.map(([, hex]) => hex.match(/\w\w/g).map((pair) => parseInt(pair, 16)));
  const map = new ImageData(width, height);
  const out = map.data.fill(255);
  let total = 0;
  for (let at = 0; at < out.length; at += 4) {
    const l = one[at] - other[at], a = one[at + 1] - other[at + 1], b = one[at + 2] - other[at + 2];
    const distance = Math.sqrt(l * l + a * a + b * b);
    total += distance;
    let band = limits.length - 1;
    while (band >= 0 && distance < limits[band]) band--;
    for (let channel = 0; channel < 3; channel++) {
      out[at + channel] = band < 0 ? 0.7 * one[at] : colours[band][channel];
    }
  }
  return { map, mean: total / (width * height) };
}
