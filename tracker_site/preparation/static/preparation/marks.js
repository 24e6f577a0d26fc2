// What the preview and its small pictures draw with.

export const EXAMPLE_COLOUR = "#00e0d0";

export async function loaded(address) {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  return image;
}

/** Outlines boxes that are in the video's pixels. One without a size becomes a ring. */
export function outline(pen, boxes, scale, weight, colour = "#ffd600") {
  const path = new Path2D();
  const radius = 6 * weight;
  for (const box of boxes) {
    const [left, top, width, height] = box.map((value) => value * scale);
    if (width || height) path.rect(left, top, width, height);
    else path.roundRect(left - radius, top - radius, 2 * radius, 2 * radius, radius);
  }
  for (const [strokeStyle, width] of [["rgb(0 0 0 / 55%)", 3.5], [colour, 1.5]]) {
    Object.assign(pen, { strokeStyle, lineWidth: width * weight }).stroke(path);
  }
}
