// Stands in for the film where there is none to play: frames pass by the clock, over the empty scene.

import { clock } from "./clock.js";
import { run } from "./state.js";

export class Still {
  isSeeking = false;
  #picture = null;
  #frame = 1;
  #animation = 0;
  #speed = 0;
  #show;
  #ended;

  constructor({ show, ended }) {
    [this.#show, this.#ended] = [show, ended];
    if (!run.urls.picture) return;
    const image = Object.assign(new Image(), { src: run.urls.picture });
    image.onload = () => this.#show(this.#frame, (this.#picture = image));
  }

  seek(frame) {
    this.#frame = frame;
    queueMicrotask(() => this.#show(frame, this.#picture));
    if (this.#speed) this.play(this.#speed);
  }

  play(speed) {
    this.pause();
    this.#speed = speed;
    const [began, startTime] = [performance.now(), clock.timeOf(this.#frame + 0.5)];
    const tick = () => {
      const frame = Math.floor(clock.frameAt(startTime + (speed * (performance.now() - began)) / 1000));
      this.#animation = requestAnimationFrame(tick);
      if (frame > run.frameCount) this.#ended();
      else if (frame !== this.#frame) this.#show((this.#frame = frame), this.#picture);
    };
    this.#animation = requestAnimationFrame(tick);
  }

  pause() {
    cancelAnimationFrame(this.#animation);
    this.#speed = 0;
  }

  /** A picture that arrives late must not cover the film that has taken over. */
  close() {
    this.pause();
    this.#show = () => {};
  }
}
