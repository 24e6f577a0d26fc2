"""Tubes and wells: a grid of arenas with one animal in each, found from the count and the picture."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats, Ints
from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.survey.floors import with_floor
from tracking.detection.background.survey.learning import sight
from tracking.detection.background.survey.motionless import filled_in
from tracking.imaging.planes import Planes, fitted, resized_stack, square

_MISFIT = 0.05
"""The share of the blobs that may lie in an arena that is taken, as a glint or a shadow would."""


class Grid(NamedTuple):
    """The bounds of the bands along each axis, in working pixels; each of shape (bands + 1,)."""

    rows: Floats
    columns: Floats

    @property
    def shape(self) -> tuple[int, int]:
        """How many rows and columns it has."""
        return len(self.rows) - 1, len(self.columns) - 1

    def cell_at(self, x: np.ndarray, y: np.ndarray) -> Ints:
        """Numbered from 1, row by row. The outer cells reach to the edge of the picture."""
        row, column = np.searchsorted(self.rows[1:-1], y), np.searchsorted(self.columns[1:-1], x)
        return row * self.shape[1] + column + 1


class _Bodies(NamedTuple):
    """The blobs of about one animal's size, from all samples."""

    sample: Ints
    centre: Floats
    """x and y; shape (bodies, 2)."""


class _Bands(NamedTuple):
    bounds: Floats
    repetition: float
    """The correlation of the floor with itself one band further on."""


def in_grid_if_any(model: Model, samples: Planes, count: int, picture: Planes) -> tuple[Model, Grid | None]:
    """The model with a grid of `count` arenas, if its blobs in the samples keep to one. Three are no grid."""
    if not 4 <= count <= 255:
        return model, None
    sightings = sight(model, resized_stack(samples, model.size), lit=True)
    grid = _grid(model, sightings, count, fitted(picture, model.size).y)
    return (_in_grid(model, grid, sightings) if grid else model), grid


def _grid(model: Model, sightings: list[Blobs], count: int, picture: Bytes) -> Grid | None:
    """The grid of `count` cells in which no two animals ever meet, if there is one.

    Animals that keep apart are no proof. Either the floor repeats with the grid, or they roam their cells.
    `picture` is the scene with its walls, in grey at the working size.
    """
    bodies = _bodies(model, sightings)
    if len(bodies.sample) < count * len(sightings) / 2:
        return None
    found = []
    for rows in (each for each in range(1, count + 1) if count % each == 0):
        down = _bands(bodies, 1, rows, count // rows, picture)
        across = down and _bands(bodies, 0, count // rows, rows, picture.T)
        if down and across:
            grid, repetition = Grid(down.bounds, across.bounds), max(down.repetition, across.repetition)
            cell = grid.cell_at(*bodies.centre.T)
            is_alone = len(np.unique(bodies.sample * 256 + cell)) >= (1 - _MISFIT) * len(cell)
            if is_alone and (repetition > 0.5 or _roaming(grid, cell, bodies) > 0.5):
                found.append((repetition, grid))
    return max(found, key=lambda each: each[0])[1] if found else None


def _in_grid(model: Model, grid: Grid, sightings: list[Blobs]) -> Model:
    """The model with the grid as its arenas. Where a cell shows no animal, one is sought in the floor."""
    width, height = model.size
    cells = grid.cell_at(np.arange(width)[None], np.arange(height)[:, None]).astype(np.uint8)
    model = replace(model, arenas=cells * (model.arenas > 0))
    seen = np.bincount(grid.cell_at(*_bodies(model, sightings).centre.T), minlength=np.prod(grid.shape) + 1)
    relief, holes = _relief(model), np.zeros_like(cells)
    for cell in np.flatnonzero(seen[1:] < len(sightings) / 10):
        row, column = divmod(int(cell), grid.shape[1])
        place = np.s_[_span(grid.rows, row), _span(grid.columns, column)]
        depth = relief[place] * (model.arenas[place] > 0)
        if depth.size and depth.max() > model.contrast.typical / 3:
            labels = cv2.connectedComponents((depth > depth.max() / 3).view(np.uint8))[1]
            holes[place] |= labels == labels.flat[depth.argmax()]
    return with_floor(model, filled_in(model, holes, model.object_size)) if holes.any() else model


def _bodies(model: Model, sightings: list[Blobs]) -> _Bodies:
    sample = np.repeat(np.arange(len(sightings)), [len(blobs.area) for blobs in sightings])
    rect = np.concatenate([blobs.rect for blobs in sightings])
    is_body = np.concatenate([blobs.area for blobs in sightings]) > 0.4 * model.object_size**2
    return _Bodies(sample[is_body], (rect[:, :2] + rect[:, 2:] / 2)[is_body])


def _bands(bodies: _Bodies, axis: int, count: int, each_holds: int, floor: Bytes) -> _Bands | None:
    """`count` even bands of the floor's rows, none of which ever holds too many; None if there are none.

    Of the lattices that fit best, those along which the floor repeats are preferred, and then the one that
    keeps furthest from the animals.
    """
    at, length = bodies.centre[:, axis], len(floor)
    if count == 1:
        return _Bands(np.array([0.0, length]), 0.0)
    low, high = np.quantile(at, [_MISFIT / 4, 1 - _MISFIT / 4])
    pitch = np.linspace((high - low) / count, 1.1 * length / count, 60)[:, None]
    start = low - np.linspace(0, 1, 25) * np.maximum(pitch * count - (high - low), 0)
    pitch, start = np.broadcast_to(pitch, start.shape).ravel(), start.ravel()
    few = np.flatnonzero(bodies.sample % (1 + len(at) // 1000) == 0)
    position = (at[few] - start[:, None]) / np.maximum(pitch[:, None], 1)
    slot = bodies.sample[few] * count + np.clip(position, 0, count - 1).astype(int)
    excess = np.array([np.maximum(np.bincount(each) - each_holds, 0).sum() for each in slot]) / len(few)
    if excess.min() > _MISFIT:
        return None
    fits = np.flatnonzero(excess <= excess.min() + _MISFIT / 10)
    first, last = np.quantile(bodies.centre[:, 1 - axis], [0, 1]).astype(int)
    profile = np.gradient(cv2.GaussianBlur(floor[:, first : last + 1].mean(axis=1), (1, 9), 0).ravel())
    repetition = _repetition(profile, start[fits], pitch[fits], count)
    if count > 2:
        is_kept = repetition >= repetition.max() - 0.1
        fits, repetition = fits[is_kept], repetition[is_kept]
    wall = np.clip(position[fits].round(), 1, count - 1)
    best = (np.quantile(np.abs(position[fits] - wall), _MISFIT / 2, axis=1) * pitch[fits]).argmax()
    bounds = start[fits[best]] + pitch[fits[best]] * np.arange(count + 1)
    return _Bands(bounds, repetition[best]) if count > 2 else _Bands(np.r_[0, bounds[1], length], 0.0)


def _repetition(profile: Floats, start: Floats, pitch: Floats, count: int) -> Floats:
    """For each lattice, the mean correlation of each band of the profile with the next."""
    places = start[:, None, None] + pitch[:, None, None] * (np.arange(count)[:, None] + np.linspace(0, 1, 32))
    bands = np.interp(places, np.arange(len(profile)), profile, left=0, right=0)
    bands -= bands.mean(axis=2, keepdims=True)
    bands /= np.linalg.norm(bands, axis=2, keepdims=True) + 1e-9
    return (bands[:, 1:] * bands[:, :-1]).sum(axis=2).mean(axis=1)


def _roaming(grid: Grid, cell: Ints, bodies: _Bodies) -> float:
    """How much of its share of all animals' range the typical one covers, on the axis that has walls."""
    room = np.ptp(bodies.centre, axis=0) / grid.shape[::-1] + 1
    ranges = [np.ptp(bodies.centre[cell == each], axis=0) / room for each in np.unique(cell)]
    return float(np.median(ranges, axis=0)[np.array(grid.shape[::-1]) > 1].min())


def _relief(model: Model) -> Floats:
    """How far the floor stands out along its row and its column alike, as an animal does and no wall."""
    operation = cv2.MORPH_BLACKHAT if model.contrast.dark_share >= 0.5 else cv2.MORPH_TOPHAT
    element, floor = square(3 * model.object_size), model.backgrounds.y[0]
    along, down = (cv2.morphologyEx(floor, operation, line) for line in (element[:1], element[:, :1]))
    return np.asarray(cv2.blur(cv2.min(along, down), square(model.object_size / 2).shape), np.float32)


def _span(bounds: Floats, index: int) -> slice:
    return slice(*np.maximum(bounds[index : index + 2], 0).astype(int).tolist())
