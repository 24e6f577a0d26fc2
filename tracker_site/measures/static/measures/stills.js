// The picture of each crossing, cut from the video in the browser, with its box and its line.

const SIDE_PX = 320;
const ROOM = 2.2;

/** Draws each tile at once without its picture, and then again as the video gets there. */
export async function fillStills(tiles, sources) {
  for (const tile of tiles) draw(tile, sources[tile.run].size, null);
  const video = Object.assign(document.createElement("video"), { muted: true, preload: "auto" });
  const after = (event) => new Promise((resolve) => (video[`on${event}`] = video.onerror = resolve));
  for (const tile of tiles) {
    const { video: url, size } = sources[tile.run];
    if (!url) continue;
    if (video.getAttribute("src") !== url) {
      video.src = url;
      await after("loadeddata");
    }
    if (video.error) continue;
    video.currentTime = tile.time;
    await after("seeked");
    draw(tile, size, video);
    tile.canvas.dataset.ready = "";
  }
}

function draw({ canvas, box, line }, [width, height], picture) {
  const [[x1, y1], [x2, y2]] = line;
  const [left, top, wide, high] = box ?? [Math.min(x1, x2), Math.min(y1, y2), Math.abs(x2 - x1), Math.abs(y2 - y1)];
  const side = Math.min(Math.max(ROOM * wide, ROOM * high, width / 10), Math.max(width, height));
  const scale = SIDE_PX / side;
  canvas.width = canvas.height = SIDE_PX;
  const context = canvas.getContext("2d");
  context.setTransform(scale, 0, 0, scale, SIDE_PX / 2 - (left + wide / 2) * scale, SIDE_PX / 2 - (top + high / 2) * scale);
  if (picture) context.drawImage(picture, 0, 0, width, height);
  Object.assign(context, { lineWidth: 2.5 / scale, strokeStyle: "#ffd23f" });
  context.stroke(new Path2D(`M${x1} ${y1}L${x2} ${y2}`));
  context.strokeStyle = "#4fd8eb";
  if (box) context.strokeRect(...box);
}
