"""`unbraid`, with a gate at the end of each stage's computing, so that a test can strike just there.

In the folder GATES, a file `hold-STAGE` stops the first job that reaches the gate, which writes its process
id to `held-STAGE`. A file `crash-STAGE` kills every job that does, and `hang-STAGE` makes it wait for ever.
"""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path

FUNCTIONS = {"survey": "survey_footage", "detect": "observe", "track": "link"}


def gated(stage, function):
    gates = Path(os.environ["GATES"])

    def call(*arguments):
        result = function(*arguments)
        if (gates / f"crash-{stage}").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        if (gates / f"hang-{stage}").exists():
            signal.pause()
        with suppress(FileNotFoundError):
            held = (gates / f"hold-{stage}").rename(gates / f"held-{stage}")
            held.write_text(str(os.getpid()))
            while held.exists():
                time.sleep(0.05)
        return result

    return call


if __name__ == "__mp_main__":  # a process that the worker has started
    from tracker_site.jobs import watchdog
    from tracking import pipeline

    watchdog.LOOK_EVERY_S = float(os.environ.get("LOOK_EVERY_S", "9999"))
    pipeline.stages.CHUNK_FRAMES = 40
    for stage, name in FUNCTIONS.items():
        setattr(pipeline, name, gated(stage, getattr(pipeline, name)))

if __name__ == "__main__":
    from tracker_site.cli import main

    main()
