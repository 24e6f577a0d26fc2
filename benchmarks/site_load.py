"""Twenty users browse, first an idle site and then one that is tracking ten videos."""

import random
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import requests

from benchmarks.installation import Account, Installation, chosen_servers
from tracking import simulation

USERS, RUNS, IDLE_S = 20, 10, 20
PAUSE_S = (0.5, 1.5)
"""How long a user looks at a page. Real users look for far longer."""


class Answer(NamedTuple):
    """One request. A page is what the user opened; the rest is data that the page then fetched."""

    is_page: bool
    seconds: float
    is_good: bool


def main() -> None:
    """Print the response times in both states."""
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder), chosen_servers()) as site:
        simulation.sample().write_video(video := Path(folder) / "sample.mp4")
        site.serve()
        owner = site.add_user()
        videos = [owner.upload(video) for _ in range(RUNS + 1)]
        done = owner.ended(owner.start_run(videos[0]))["id"]
        users = [Account(site.url, owner.name, owner.password, owner.token).sign_in() for _ in range(USERS)]
        visits = _visits(videos[0], done)
        idle = _browse(users, visits, lambda: time.sleep(IDLE_S))

        began, runs = time.monotonic(), [owner.start_run(each) for each in videos[1:]]
        watching = [[f"/runs/{run}/", f"/runs/{run}/progress"] for run in runs[-2:]]
        busy = _browse(users, visits + watching, lambda: [owner.ended(run, 1800) for run in runs])
        finished = sum(owner.run(run)["status"] == "done" for run in runs)
    print(f"{finished} of {RUNS} runs were done after {time.monotonic() - began:.0f} s.")
    print(f"{'':12}{'requests':>9}{'errors':>8}{'median ms':>11}{'95% ms':>8}")
    for kind, is_page in (("pages", True), ("data", False)):
        slow = [_report(f"{state} {kind}", each, is_page) for state, each in (("idle", idle), ("busy", busy))]
        print(f"The 95th percentile of {kind} is {slow[1] / slow[0]:.1f} x as long when busy.")


def _visits(video: str, run: str) -> list[list[str]]:
    """Each page, followed by what it fetches."""
    watch = ("", "tracks/", "boxes/?first=1&last=250", "braid/", "paths/", "picture.jpg", "video")
    return [
        ["/", f"/videos/{video}/thumbnail.jpg"],
        [f"/videos/{video}/"],
        [f"/runs/{run}/{part}" for part in watch],
        [f"/runs/{run}/measures/", f"/runs/{run}/measures/trails.svg", f"/runs/{run}/measures/figures/"],
        [f"/runs/{run}/report/"],
        [f"/runs/{run}/export/"],
    ]


def _browse(users: list[Account], visits: list[list[str]], meanwhile: Callable[[], object]) -> list[Answer]:
    over = threading.Event()

    def browse(number: int) -> list[Answer]:
        whim, answers = random.Random(number), []
        while not over.wait(whim.uniform(*PAUSE_S)):
            answers += [_ask(users[number], path, at == 0) for at, path in enumerate(whim.choice(visits))]
        return answers

    with ThreadPoolExecutor(len(users)) as pool:
        browsing = pool.map(browse, range(len(users)))
        try:
            meanwhile()
        finally:
            over.set()
        return [answer for answers in browsing for answer in answers]


def _ask(user: Account, path: str, is_page: bool) -> Answer:
    began = time.perf_counter()
    try:
        is_good = user.get(path, allow_redirects=False).status_code == 200
    except requests.RequestException:
        is_good = False
    return Answer(is_page, time.perf_counter() - began, is_good)


def _report(name: str, answers: list[Answer], is_page: bool) -> float:
    chosen = [answer for answer in answers if answer.is_page == is_page]
    cuts_ms = statistics.quantiles([1000 * answer.seconds for answer in chosen], n=20)
    errors = sum(not answer.is_good for answer in chosen)
    print(f"{name:12}{len(chosen):9}{errors:8}{cuts_ms[9]:11.0f}{cuts_ms[18]:8.0f}")
    return cuts_ms[18]


if __name__ == "__main__":
    main()
