"""Settings of `spline-energy`."""

from tracking.core.options import Options, option


class SplineEnergySettings(Options):
    """Settings of `spline-energy`. An energy of 1 is a knot span of sure detections left unexplained."""

    beat_s: float | None = option(
        None, "The time between a spline's knots. By default it suits how sharply objects turn.", "s", gt=0
    )
    radius: float | None = option(
        None,
        "A detection this far from a curve is as good as false. By default it suits their scatter.",
        "object sizes",
        ge=0.01,
        le=100,
    )
    max_gap_s: float = option(
        5.0, "The longest time for which an object may go undetected.", "s", gt=0, le=600
    )
    smoothness: float = option(
        0.1, "The cost of a knot span of neighbouring detections that differ.", ge=0, le=1e3
    )
    dynamics: float = option(0.3, "The cost of bending a curve.", ge=1e-4, le=1e3)
    persistence: float = option(0.7, "The cost of a start or an end far from the border.", ge=0, le=1e3)
    fidelity: float = option(0.12, "The cost of a knot span with no detection near a curve.", ge=0, le=1e3)
    collision: float = option(0.2, "The cost of a knot span in which two curves coincide.", ge=0, le=1e3)
    regularisation: float = option(0.2, "The cost of each track.", ge=0, le=1e3)
    iterations: int = option(12, "The most rounds of labelling and fitting in a window.", ge=1, le=1000)
    seed: int = option(0, "Another seed tries other random hypotheses.", ge=0)
