"""How well a result agrees with labels: CLEAR, identity and HOTA, as TrackEval computes them."""
