// The video as a source of numbered frames.

import { clock, fileClock } from "./clock.js";
import { byId } from "./dom.js";
import { clamp, run, state } from "./state.js";

/** What browsers accept as a playback rate. */
const RATES = [1 / 16, 16];
/** A VideoFrame that knows nothing of rotation would draw a phone's video on its side. */
const CAN_HOLD_FRAMES = "VideoFrame" in window && "rotation" in VideoFrame.prototype;

/** The clock places a frame's start to within a fifth of a frame. */
const frameAt = (time) => clamp(Math.floor(fileClock.frameAt(time) + 0.25), 1, run.frameCount);
const frameDuring = (time) => clamp(Math.floor(fileClock.frameAt(time)), 1, run.frameCount);

/** On a busy machine the video moves on before we draw. A VideoFrame holds pixels and time stamp together. */
function showHeld(video, mediaTime, show) {
  const held = video.readyState >= HTMLMediaElement.HAVE_CURRENT_DATA ? new VideoFrame(video) : null;
  show(frameAt(held ? held.timestamp / 1e6 : mediaTime), held ?? video);
  held?.close();
}

export class Film {
  #video = document.createElement("video");
  #nextSeek = null;

  /** `show(frame, picture)` is called for each frame that is presented. The picture holds only until it returns. */
  constructor({ show, ended, failed }) {
    const video = this.#video;
    Object.assign(video, {
      muted: true,
      playsInline: true,
      preload: "auto",
      src: run.urls.video,
      ariaHidden: true,
    });
    video.addEventListener("ended", ended);
    video.addEventListener("error", () => failed(video.error));
    video.addEventListener("seeked", () => {
      if (!CAN_HOLD_FRAMES && !video.seeking) show(frameDuring(video.currentTime), video);
      if (!video.seeking) this.#seekOn();
    });
    video.addEventListener("loadedmetadata", () => this.#seekOn());
    byId("stage").prepend(video);

    const presented = (_, { mediaTime }) => {
      video.requestVideoFrameCallback(presented);
      if (CAN_HOLD_FRAMES) showHeld(video, mediaTime, show);
      // Firefox calls back before a seek has a picture, and names frames that are still to come when it is busy.
      else if (!video.seeking) show(Math.min(frameAt(mediaTime), frameDuring(video.currentTime)), video);
    };
    video.requestVideoFrameCallback(presented);
  }

  static get isAvailable() {
    return state.hasFilm && "requestVideoFrameCallback" in HTMLVideoElement.prototype;
  }

  get isSeeking() {
    return this.#video.seeking;
  }

  /** A seek that is under way is finished first, so that dragging shows pictures on the way. */
  seek(frame) {
    this.#nextSeek = frame;
    if (!this.#video.seeking && this.#video.readyState >= HTMLMediaElement.HAVE_METADATA) this.#seekOn();
  }

  play(speed) {
    this.#video.playbackRate = clamp((speed * fileClock.duration) / clock.duration, ...RATES);
    this.#video.play().catch(() => {}); // rejected when a pause comes first
  }

  pause() {
    this.#video.pause();
  }

  close() {
    this.#video.remove();
  }

  #seekOn() {
    if (this.#nextSeek === null) return;
    // The middle of a frame is safe from rounding either way.
    this.#video.currentTime = fileClock.timeOf(this.#nextSeek + 0.5);
    this.#nextSeek = null;
  }
}
