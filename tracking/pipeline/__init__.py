"""The way of the data, stage by stage. The site runs each stage as a job; `track` runs them in a row."""

from tracking.pipeline.cache_key import detection_key
from tracking.pipeline.stages import chunk_spans, link, observe, survey_footage

__all__ = ["chunk_spans", "detection_key", "link", "observe", "survey_footage"]
