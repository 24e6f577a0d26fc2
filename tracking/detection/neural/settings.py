"""The settings that say whether a model is used, and for what."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from tracking.core.options import Options, option
from tracking.detection.neural.classes import class_name

Source = Literal["auto", "background", "model", "fused"]


def _names(given: Any) -> Any:
    """From a list, or from a text with commas."""
    names = given.split(",") if isinstance(given, str) else given
    return (
        tuple(dict.fromkeys(filter(None, map(class_name, names))))
        if isinstance(names, list | tuple)
        else names
    )


class ModelSettings(Options):
    """The model, and what it is asked for."""

    model: str | None = option(
        None, "A model that knows what objects are. If unset, the installed default.", max_length=4096
    )
    source: Source = option("auto", "What finds the objects. With auto, a model is used as far as it helps.")
    classes: Annotated[tuple[str, ...], BeforeValidator(_names)] = option(
        (), "Keep only the tracks of these classes, such as person or car. It takes a model.", max_length=100
    )

    @model_validator(mode="after")
    def _classes_take_a_model(self) -> "ModelSettings":
        if self.classes and self.source == "background":
            raise ValueError("classes come from a model, and the source background uses none")
        return self
