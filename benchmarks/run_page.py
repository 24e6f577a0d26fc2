"""The run page with a million boxes in 5,000 tracks, against the same page with a hundredth of them.

    python -m benchmarks.run_page

It needs Chromium on the PATH. Each page is opened in a new browser profile, with nothing cached.
"""

import shutil
import tempfile
from fractions import Fraction
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

import av
from playwright.sync_api import Browser, sync_playwright
from rich.console import Console
from rich.table import Table

from benchmarks.installation import Account, Installation
from benchmarks.seeding import add_result
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.simulation import World, crowd
from tracking.video.encoding import write_video

FPS = 25
_SIMULATED_FPS = 8
"""Walkers then cross in about 200 frames. Played at `FPS`, they hurry."""
_PAINTED_FRAMES = 250
_OPENINGS = 5

_NOTE_WHEN_OPEN = """
const parts = {
  picture: () => document.querySelector("#stage[data-shown='100'][aria-busy=false]"),
  all: () => document.querySelector("#braid .js-line") && document.querySelector("#queue-list li"),
};
window.opened = (async () => {
  const times = {};
  for (const [name, isThere] of Object.entries(parts)) {
    while (!isThere()) await new Promise(requestAnimationFrame);
    times[name] = performance.now() / 1000;
  }
  return times;
})();
"""
_BYTES = """() => {
  const all = [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")];
  const sum = (entries) => entries.reduce((total, entry) => total + entry.transferSize, 0) / 1e6;
  const isStatic = ({ name }) => name.includes("/static/");
  const isData = (entry) => !isStatic(entry) && entry.initiatorType !== "video";
  return { data: sum(all.filter(isData)), code: sum(all.filter(isStatic)) };
}"""
_PLAY = """async (count) => {
  const { on, set, state } = await import("/static/dashboards/state.js");
  const { boxesAt } = await import("/static/dashboards/boxes.js");
  const last = state.frame + count;
  let drawn = 0;
  await new Promise((done) => {
    on("frame", () => (state.frame > last ? done() : (drawn += boxesAt(state.frame).length > 0)));
    set({ playing: true });
  });
  set({ playing: false });
  return drawn / count;
}"""
_REPAIR = """async () => {
  const until = async (isSo) => { while (!isSo()) await new Promise(requestAnimationFrame); };
  const byId = (id) => document.getElementById(id);
  const [moment, repair, accept, open] = ["moment", "repair", "accept", "doubts-open"].map(byId);
  byId("start-review").click();
  await until(() => moment.ariaBusy === "false");
  const [began, before] = [performance.now(), open.textContent];
  (repair.disabled ? accept : repair).click();
  await until(() => open.textContent !== before && moment.ariaBusy === "false");
  return (performance.now() - began) / 1000;
}"""


def write_long_video(world: World, path: Path) -> None:
    """A video of the world's length, which repeats its first seconds: painting it all would take an hour."""
    short = path.with_suffix(".short.mp4")
    frames = islice(world.frames(), _PAINTED_FRAMES)
    write_video((frame._replace(time_s=(frame.number - 1) / FPS) for frame in frames), short, FPS, crf=30)
    with av.open(str(short)) as source, av.open(str(path), "w", options={"movflags": "faststart"}) as target:
        stream = target.add_stream_from_template(source.streams.video[0])
        pictures = [(bytes(packet), packet.is_keyframe) for packet in source.demux(video=0) if packet.size]
        for number in range(world.frame_count):
            data, is_key = pictures[number % len(pictures)]
            packet = av.Packet(data)
            packet.stream, packet.time_base, packet.is_keyframe = stream, Fraction(1, FPS), is_key
            packet.pts = packet.dts = number
            target.mux(packet)


def add_crowd(site: Installation, account: Account, frame_count: int) -> tuple[str, dict[str, float]]:
    """Track a simulated crowd. Returns the run's id and its size."""
    world = crowd(at_once=22, seconds=frame_count / _SIMULATED_FPS, fps=_SIMULATED_FPS)
    result = link(world.detections(), world.scene(), Settings())
    write_long_video(world, path := site.folder / f"crowd-{frame_count}.mp4")
    size = {
        "Boxes": len(result.tracks),
        "Tracks": len(result.tracks.rows_by_id()),
        "Doubts": len(result.doubts),
    }
    return add_result(site, account.upload(path), result), dict(size)


def measure(browser: Browser, account: Account, run_id: str) -> dict[str, float]:
    """Open the run's page several times; the last time, use it."""
    openings: list[dict[str, Any]] = []
    for _ in range(_OPENINGS):
        for earlier in browser.contexts:
            earlier.close()
        context = browser.new_context(viewport={"width": 1440, "height": 900})
        context.add_cookies(
            [{"name": c.name, "value": c.value or "", "url": account.url} for c in account.cookies]
        )
        page = context.new_page()
        page.add_init_script(_NOTE_WHEN_OPEN)
        page.goto(f"{account.url}/runs/{run_id}/?frame=100", wait_until="commit")
        openings.append(page.evaluate("window.opened") | page.evaluate(_BYTES))
    figures = {
        "Until the picture shows, s": median(opening["picture"] for opening in openings),
        "Until the braid and the queue show too, s": median(opening["all"] for opening in openings),
        "The same, the very first time, s": openings[0]["all"],
        "Data by then, without the video, MB": openings[-1]["data"],
        "Scripts and styles, MB": openings[-1]["code"],
        "Share of 375 frames played with their boxes": page.evaluate(_PLAY, 375),
        "From a repair to the next doubt, s": page.evaluate(_REPAIR),
    }
    page.keyboard.press("Escape")
    before = page.evaluate(_BYTES)["data"]
    page.locator("#only-braid").uncheck()
    page.locator("#ground").scroll_into_view_if_needed()
    page.locator("#space-time canvas").wait_for(state="attached", timeout=120_000)
    return figures | {
        "More data for the whole run's trajectories, MB": page.evaluate(_BYTES)["data"] - before
    }


def main() -> None:
    """Print the figures of both runs, and their ratios."""
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as site:
        site.serve("--jobs", "1")
        account = site.add_user().sign_in()
        runs = [add_crowd(site, account, frame_count) for frame_count in (500, 50_000)]
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            small, large = (size | measure(browser, account, run_id) for run_id, size in runs)
    table = Table("", "Small", "Large", "Ratio")
    for name in small:
        cells = (small[name], large[name], large[name] / small[name])
        table.add_row(name, *(f"{cell:,}" if isinstance(cell, int) else f"{cell:.2f}" for cell in cells))
    Console().print(table)


if __name__ == "__main__":
    main()
