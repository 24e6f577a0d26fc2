"""The one model behind the command line, the form, the API and the record of a run."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError, field_validator

from tracking.core.errors import InputError
from tracking.core.options import Options, cause_of, option
from tracking.core.view import View
from tracking.detection.neural.settings import ModelSettings
from tracking.detection.settings import DetectorSettings
from tracking.trackers.catalogue import DEFAULT_TRACKER, TRACKERS
from tracking.trackers.fragment_groups.settings import FragmentGroupsSettings
from tracking.trackers.frame_to_frame.settings import FrameToFrameSettings
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.merge_split.settings import MergeSplitSettings
from tracking.trackers.sliding_window.settings import SlidingWindowSettings
from tracking.trackers.spline_energy.settings import SplineEnergySettings


class Settings(ModelSettings, View):
    """Everything that decides a run's result. Only the chosen tracker's section has an effect."""

    tracker: str = option(DEFAULT_TRACKER, "The method that links detections into tracks.")
    detector: DetectorSettings = DetectorSettings()
    group_flow: GroupFlowSettings = GroupFlowSettings()
    merge_split: MergeSplitSettings = MergeSplitSettings()
    spline_energy: SplineEnergySettings = SplineEnergySettings()
    fragment_groups: FragmentGroupsSettings = FragmentGroupsSettings()
    sliding_window: SlidingWindowSettings = SlidingWindowSettings()
    frame_to_frame: FrameToFrameSettings = FrameToFrameSettings()

    @field_validator("tracker")
    @classmethod
    def _is_known(cls, name: str) -> str:
        if name not in TRACKERS:
            raise ValueError(f"there is no tracker {name!r}; choose from {', '.join(TRACKERS)}")
        return name

    @property
    def tracker_options(self) -> Options:
        """The chosen tracker's section."""
        return getattr(self, TRACKERS[self.tracker].package, Options())


class BadSettings(InputError):
    """`faults` holds pairs of a flat name and a cause. The name is empty where several settings clash."""

    faults: tuple[tuple[str, str], ...] = ()


def read_settings(values: Mapping[str, Any]) -> Settings:
    """Settings from nested or dotted names. The detector's and the chosen tracker's need no prefix."""
    tracker = TRACKERS.get(str(values.get("tracker")), TRACKERS[DEFAULT_TRACKER])
    nested: dict[str, Any] = {}
    for name, value in values.items():
        section, _, key = _qualified(name, ("detector", tracker.package)).partition(".")
        if key:
            value = {key: value}
        earlier = nested.get(section)
        nested[section] = earlier | value if isinstance(earlier, dict) and isinstance(value, dict) else value
    try:
        return Settings.model_validate(nested)
    except ValidationError as error:
        found = error.errors()[:5]
        refusal = BadSettings(" ".join(map(_complaint, found)))
        refusal.faults = tuple((_name_in(fault), cause_of(fault)) for fault in found)
        raise refusal from None


def read_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """The values of `KEY=VALUE` texts: JSON where it parses, text otherwise."""
    values = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"A setting is written KEY=VALUE, not {assignment!r}.")
        try:
            values[name.strip()] = json.loads(text)
        except ValueError:
            values[name.strip()] = text
    return values


def settings_in(path: Path | None) -> dict[str, Any]:
    """The values in a JSON file of settings, or in an earlier run.json."""
    if path is None:
        return {}
    try:
        values = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}.") from None
    values = values.get("settings", values) if isinstance(values, dict) else None
    if not isinstance(values, dict):
        raise InputError(f"{path} must hold a JSON object of settings.")
    return values


def _qualified(name: str, sections: Iterable[str]) -> str:
    if name not in Settings.model_fields:
        for section in filter(None, sections):
            if name in type(Settings.model_fields[section].default).model_fields:
                return f"{section}.{name}"
    return name


def _name_in(fault: Mapping[str, Any]) -> str:
    return ".".join(map(str, fault["loc"]))


def _complaint(fault: Mapping[str, Any]) -> str:
    name, cause = _name_in(fault), cause_of(fault)
    if fault["type"] == "extra_forbidden":
        return f"There is no setting {name!r}."
    return f"Setting {name}: {cause}." if name else f"Settings: {cause}."
