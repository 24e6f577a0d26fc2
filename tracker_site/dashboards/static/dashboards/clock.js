// Between frames and times, along the straight lines of dashboards/clock.py.

import { run } from "./state.js";

function along(xs, ys, x) {
  let [low, high] = [0, xs.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((x - xs[low]) * (ys[high] - ys[low])) / (xs[high] - xs[low]);
}

/** Frames may be fractions: frame 3.5 is halfway through the third. */
function clockOf({ frames, times }) {
  return {
    duration: times.at(-1) - times[0],
    timeOf: (frame) => along(frames, times, frame),
    frameAt: (time) => along(times, frames, time),
  };
}

/** The times that people read, which follow the run's frame rate if one was set. */
export const clock = clockOf(run.clock);

/** The time stamps inside the video file. */
export const fileClock = clockOf(run.fileClock);

export function formatTime(seconds, decimals = 1) {
  const rounded = Number(seconds.toFixed(decimals));
  const [hours, minutes] = [Math.floor(rounded / 3600), Math.floor(rounded / 60) % 60];
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0");
  return hours ? `${hours}:${String(minutes).padStart(2, "0")}:${rest}` : `${minutes}:${rest}`;
}

export function formatFrame(frame, decimals = 1) {
  return formatTime(clock.timeOf(frame), decimals);
}
