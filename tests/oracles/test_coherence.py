import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.stats import norm

from tracking.trackers.fragment_groups.coherence import Spreads, coherence_log_odds


@pytest.mark.parametrize(("frames", "drift"), [(1, 0), (1, 20), (5, 3), (30, 0), (30, 9)])
def test_the_closed_form_equals_the_papers_integral(frames, drift):
    differences = np.random.default_rng(frames).normal([drift, -drift / 2], 8, (frames, 2))
    truths = np.linspace(-120, 120, 4001)

    def log_evidence(sigma):
        likelihoods = norm.pdf(differences[..., None], truths, 8).prod(axis=0)
        return np.log(simpson(likelihoods * norm.pdf(truths, 0, sigma), x=truths)).sum()

    found = coherence_log_odds(differences, Spreads(parts=3, strangers=15, observation=8))
    assert found == pytest.approx(log_evidence(3) - log_evidence(15), abs=1e-6)
