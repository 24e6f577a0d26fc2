"""Turning movements: who came into a junction by which arm, and left by which."""

import numpy as np
import pandas as pd

from tracking.analytics.journeys import joined
from tracking.core.layout import Layout


def inward_directions(layout: Layout) -> dict[str, str]:
    """By arm, the direction of crossing that leads into the junction: towards the middle of all arms."""
    ends = np.array([arm.points for arm in layout.arms], float).reshape(-1, 2, 2)
    if len(ends) < 2:
        return {}
    along, to_middle = ends[:, 1] - ends[:, 0], ends.mean(axis=(0, 1)) - ends[:, 0]
    is_right = along[:, 0] * to_middle[:, 1] > along[:, 1] * to_middle[:, 0]
    return {arm.name: "forward" if is_right[at] else "backward" for at, arm in enumerate(layout.arms)}


def turns(crossings: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """One row for each way through the junction, from crossings in order of time.

    An entry and the path's next crossing of an arm, if that is an exit, make a turn. Every other crossing
    of an arm has a row too, with an empty `origin` or `destination`, so that the arms balance.
    """
    inward = inward_directions(layout)
    crossings = crossings[crossings["line"].isin(list(inward))]
    crossings = crossings.sort_values("path", kind="stable", ignore_index=True)
    enters = (crossings["line"].map(inward) == crossings["direction"]).to_numpy(bool)
    path = crossings["path"].to_numpy()
    firsts = np.flatnonzero(enters[:-1] & ~enters[1:] & (path[:-1] == path[1:]))
    lone = np.setdiff1d(np.arange(len(path)), [firsts, firsts + 1])
    halves = joined(crossings, lone, lone, layout)
    halves = halves.drop(columns=halves.columns[halves.columns.get_loc("travel_s") :])
    halves.loc[enters[lone], "destination"] = ""
    halves.loc[~enters[lone], "origin"] = ""
    both = pd.concat([joined(crossings, firsts, firsts + 1, layout), halves])
    return both.sort_values(["time_s", "id"], ignore_index=True)


def is_whole(turns: pd.DataFrame) -> pd.Series:
    """Whether each turn was seen at both its arms."""
    return (turns["origin"] != "") & (turns["destination"] != "")


def balance(turns: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Per arm, all that entered and left by it, and how many of those were seen on no other arm."""
    arms, lone = list(inward_directions(layout)), turns[~is_whole(turns)]
    counts = {
        "entering": turns["origin"],
        "leaving": turns["destination"],
        "entering_only": lone["origin"],
        "leaving_only": lone["destination"],
    }
    columns = {name: arm.value_counts().reindex(arms, fill_value=0).tolist() for name, arm in counts.items()}
    return pd.DataFrame({"arm": arms, **columns})
