"""Time near an object, facing it, and both at once, which is exploring it."""

import numpy as np
import pandas as pd

from tracking.analytics.bouts import record_bouts
from tracking.analytics.ledger import Ledger, contrast, mean
from tracking.analytics.outlines import signed_distance
from tracking.analytics.zones import record_latency
from tracking.core.arrays import Floats
from tracking.core.layout import Layout


def record(ledger: Ledger, layout: Layout, latency_s: Floats) -> None:
    """An animal that sits on an object does not explore it. `latency_s` is as in `zones.record`."""
    paths, rules = ledger.paths, layout.behaviour
    for name, parts in layout.objects_by_name.items():
        is_near, is_facing, is_exploring = np.zeros((3, len(paths.row)), bool)
        for part in parts:
            near = signed_distance(paths.along_body(0.5), [part]) <= rules.near_lengths * paths.length_px
            towards = part.corners.mean(axis=0) - paths.point
            least = np.cos(np.radians(rules.facing_deg)) * np.hypot(*towards.T)
            facing = (towards * paths.heading).sum(axis=1) >= least
            is_near, is_facing = is_near | near, is_facing | facing
            is_exploring |= near & facing & (signed_distance(paths.point, [part]) > 0)
        ledger.add_time(f"time_near_{name}_s", is_near)
        ledger.add_time(f"time_facing_{name}_s", is_facing)
        firsts = record_bouts(ledger, f"exploring {name}", is_exploring)
        record_latency(ledger, name, firsts, latency_s)


def columns(sums: pd.DataFrame, layout: Layout) -> dict[str, pd.Series]:
    """What users read, from any sum of what was recorded."""
    found: dict[str, pd.Series] = {}
    for name in layout.objects_by_name:
        found |= {
            f"time_exploring_{name}_s": sums[f"time exploring {name}"],
            f"explorations_of_{name}": sums[f"bouts exploring {name}"].astype(int),
            f"latency_to_{name}_s": mean(sums, f"latency to {name}"),
            **{column: sums[column] for column in (f"time_near_{name}_s", f"time_facing_{name}_s")},
        }
    novel, familiar = (
        [f"time exploring {name}" for name, parts in layout.objects_by_name.items() if parts[0].novel == kind]
        for kind in (True, False)
    )
    return found | ({"discrimination_index": contrast(sums, novel, familiar)} if novel and familiar else {})
