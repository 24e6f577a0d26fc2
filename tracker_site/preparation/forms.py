"""The set-up form. It is generated from the settings model, which alone judges the values."""

from collections.abc import Iterator, Mapping
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin

from django import forms
from pydantic.fields import FieldInfo

from tracker_site.footage.models import Video
from tracker_site.preparation.services import Plan, setup_of
from tracker_site.runs.setting_words import label_of, refusal
from tracker_site.teams.actions import cleaned
from tracker_site.teams.forms import Plain
from tracking.core.errors import InputError
from tracking.detection.neural import store
from tracking.pipeline.setting_values import EXAMPLES, FIELDS, RECIPE, SHAPES
from tracking.settings import BadSettings, read_settings
from tracking.trackers.catalogue import DEFAULT_TRACKER, TRACKERS

_DRAWN = (*SHAPES, EXAMPLES, RECIPE)
"""Settings that the page's scripts fill in."""


class Section(NamedTuple):
    """The advanced settings of the detector or of some trackers."""

    title: str
    trackers: str
    fields: list[forms.BoundField]


class _ListField(forms.CharField):
    """Shows a list as users type it."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list | tuple) else value


class SetupForm(Plain, forms.Form):
    """One field for each setting. An empty field means the default."""

    def __init__(self, video: Video, data: Any = None, initial: Mapping[str, Any] | None = None) -> None:
        usual = {"tracker": DEFAULT_TRACKER, "detections": setup_of(video).detections}
        super().__init__(data, initial={**usual, **(initial or {})})
        self.fields = {name: _field(name, info) for name, info in FIELDS.items()}
        self.fields["tracker"] = forms.ChoiceField(
            choices=[(name, name) for name in TRACKERS], required=False
        )
        self.fields["detections"] = forms.ModelChoiceField(
            video.detection_files.all(), empty_label="Unbraid's detector", required=False
        )
        self.has_models = bool(names := list(store.installed()))
        choices = [("", f"default ({store.default_name() or 'none'})"), *zip(names, names, strict=True)]
        self.fields["model"] = forms.ChoiceField(choices=choices, required=False)
        self.fields["classes"] = _ListField(
            label="Only these classes",
            required=False,
            widget=forms.TextInput({"placeholder": "all, or such as person, car"}),
        )
        self.fields["objects"].widget.attrs["placeholder"] = "unknown"
        self.fields["fps"].widget.attrs["placeholder"] = f"{video.fps:.5g}" if video.has_rate else "needed"
        self.fields["end_s"].widget.attrs["placeholder"] = "the end"

    def plan(self) -> Plan:
        """What was entered. A fault raises an InputError."""
        values = {name: value for name, value in cleaned(self).items() if value not in (None, "")}
        detections = values.pop("detections", None)
        try:
            return Plan(read_settings(values), detections)
        except BadSettings as error:
            raise InputError(refusal(error)) from None

    def drawn(self) -> list[forms.BoundField]:
        """The hidden part."""
        return [self[name] for name in _DRAWN]

    def sections(self) -> Iterator[Section]:
        """The folded part."""
        for section in dict.fromkeys(name.split(".")[0] for name in FIELDS if "." in name):
            trackers = [name for name, tracker in TRACKERS.items() if tracker.package == section]
            fields = [self[name] for name in FIELDS if name.startswith(f"{section}.") and name not in _DRAWN]
            yield Section(" and ".join(trackers) or section.capitalize(), " ".join(trackers), fields)


def _field(name: str, info: FieldInfo) -> forms.Field:
    common: dict[str, Any] = {"label": label_of(name), "help_text": info.description, "required": False}
    kind = _kind(info)
    if name in _DRAWN:
        return forms.JSONField(widget=forms.HiddenInput, **common)
    if kind is bool:
        words = {True: "yes", False: "no"}
        choices = [("", f"default ({words.get(info.default, 'automatic')})"), *words.items()]
        return forms.TypedChoiceField(choices=choices, coerce="True".__eq__, **common)
    if get_origin(kind) is Literal:
        choices = [
            ("", f"default ({info.default or 'automatic'})"),
            *((each, each) for each in get_args(kind)),
        ]
        return forms.ChoiceField(choices=choices, **common)
    hint = {"placeholder": "automatic" if info.default is None else str(info.default).removesuffix(".0")}
    if kind in (int, float):
        number = forms.IntegerField if kind is int else forms.FloatField
        return number(widget=forms.NumberInput(hint), **common)
    return (forms.CharField if kind is str else forms.JSONField)(widget=forms.TextInput(hint), **common)


def _kind(info: FieldInfo) -> Any:
    if get_origin(info.annotation) in (Union, UnionType):
        return next(each for each in get_args(info.annotation) if each is not NoneType)
    return info.annotation


class PreviewForm(forms.Form):
    """What the page sends besides the settings when it asks for a preview."""

    frame = forms.IntegerField()
    retry = forms.BooleanField(required=False)
    replaces = forms.UUIDField(required=False)


class PresetForm(forms.Form):
    """A preset's name."""

    preset_name = forms.CharField(max_length=100)
