"""Readings are the processor's time that a job has used, five seconds apart."""

from itertools import accumulate

from tracker_site.jobs.watchdog import comes_to_a_standstill

LOOKS_A_MINUTE = 12


def test_five_minutes_without_any_work_are_a_standstill():
    assert comes_to_a_standstill([1, 2, 3] + [3] * 5 * LOOKS_A_MINUTE)


def test_shorter_waits_do_not_add_up():
    wait = [0] * 4 * LOOKS_A_MINUTE
    assert not comes_to_a_standstill(accumulate([*wait, 1] * 10))


def test_a_trickle_from_the_storage_is_work():
    assert not comes_to_a_standstill(accumulate([0.0001] * 60 * LOOKS_A_MINUTE))
