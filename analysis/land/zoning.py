"""Cutting eligible ground into zones.

A piece is adjoining ground in one 10 km square and one 0.5 m/s class of mean speed. A piece that is
too small for a zone joins the neighbour whose wind is most like its own. [MapRE]
"""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio.windows import Window
from scipy import ndimage, sparse

from stations.records import Floats, Mask

SQUARE = 100  # cells along a side
SPEED_CLASS = 0.5  # m/s
Labels = NDArray[np.int32]
_TOUCHING = np.zeros((3, 3, 3), bool)
_TOUCHING[1] = True  # within one square, corners included


@dataclass(frozen=True)
class Groups:
    """Zones, and as number 0 all that is left over. Arrays are by that number."""

    of_piece: Labels
    cells: Floats  # eligible ones
    means: Floats  # [group, figure]
    points: NDArray[np.int64]  # [group, (row, column)], well inside it
    windows: NDArray[np.int64]  # [group, (column, row, width, height)]


class Pieces:
    """Gathers the pieces of block after block, from west to east and north to south."""

    def __init__(self) -> None:
        self.count = 1  # 0 is no piece
        self._blocks: list[tuple[Window, bytes]] = []
        self._parts: dict[str, list[Any]] = {
            name: [] for name in ("cells", "sums", "speeds", "points", "extents", "borders")
        }
        self._last_columns: dict[tuple[int, int], Labels] = {}
        self._last_rows: dict[tuple[int, int], Labels] = {}

    def add(
        self, window: Window, joined: Mask, eligible: Mask, speed: Floats, figures: list[Floats]
    ) -> None:
        """Add a block. `figures` are those of its eligible cells, to be averaged over zones.

        `joined` is the eligible ground with the roads that cross it, so that they cut no zone.
        """
        classes = np.where(joined, np.nan_to_num(speed) // SPEED_CLASS + 1, 0).astype(np.int8)
        labels, count = _labelled(classes)
        own, size = labels[eligible], count + 1
        cells = np.bincount(own, minlength=size)
        speeds = np.zeros(size)
        speeds[labels[joined]] = classes[joined]
        corner = np.array([window.row_off, window.col_off])
        boxes = ndimage.find_objects(labels)
        extents = np.array([(r.start, c.start, r.stop, c.stop) for r, c in boxes]).reshape(-1, 4)
        new = {
            "cells": cells[1:],
            "sums": np.column_stack([np.bincount(own, each, size)[1:] for each in figures]),
            "speeds": speeds[1:],
            "points": _inner_points(own, eligible, cells)[1:] + corner,
            "extents": extents + np.tile(corner, 2),
        }
        labels[labels > 0] += self.count - 1
        self.count += count
        for name, values in (new | {"borders": self._borders(window, labels)}).items():
            self._parts[name].append(values)
        self._blocks.append((window, zlib.compress((labels * eligible).tobytes(), 1)))

    def grouped(self, least_cells: float) -> Groups:
        """Return the zones of at least so many eligible cells."""
        cells, sums, speeds, points, extents = (
            np.concatenate([np.zeros_like(parts[0][:1]), *parts])
            for name, parts in self._parts.items()
            if name != "borders"
        )
        merged = _merged(cells, speeds, np.concatenate(self._parts["borders"]), least_cells)
        is_zone = np.bincount(merged, cells) >= least_cells
        group = (is_zone.cumsum() * is_zone)[merged].astype(np.int32)
        count = is_zone.sum() + 1
        total = np.bincount(group, cells, count).astype(float)
        summed = np.column_stack([np.bincount(group, each, count) for each in sums.T])
        means = summed / total.clip(min=1)[:, None]
        largest = ndimage.maximum_position(cells, group, np.arange(count))
        starts, ends = np.full((count, 2), 2**31), np.zeros((count, 2), np.int64)
        np.minimum.at(starts, group, extents[:, :2])
        np.maximum.at(ends, group, extents[:, 2:])
        windows = np.hstack([starts[:, ::-1], (ends - starts)[:, ::-1]])
        return Groups(group, total, means, points[np.ravel(largest)], windows)

    def blocks(self) -> Iterator[tuple[Window, Labels]]:
        """Yield each block's pieces, with 0 where a cell is not eligible."""
        for window, packed in self._blocks:
            labels = np.frombuffer(zlib.decompress(packed), np.int32)
            yield window, labels.reshape(window.height, window.width)

    def _borders(self, window: Window, labels: Labels) -> NDArray[np.int64]:
        """Return the pairs of pieces that touch, in this block and with the blocks before it."""
        row, column = window.row_off, window.col_off
        sides = [(labels[:, :-1], labels[:, 1:]), (labels[:-1], labels[1:])]
        sides += [(labels[:-1, :-1], labels[1:, 1:]), (labels[:-1, 1:], labels[1:, :-1])]
        for edges, own in ((self._last_columns, labels[:, 0]), (self._last_rows, labels[0])):
            if (row, column) in edges:
                sides.append((edges.pop((row, column)), own))
        self._last_columns[row, column + window.width] = labels[:, -1].copy()
        self._last_rows[row + window.height, column] = labels[-1].copy()
        pairs = []
        for one, other in sides:
            touch = (one != other) & (one > 0) & (other > 0)
            first, second = np.sort([one[touch], other[touch]], axis=0).astype(np.int64)
            pairs.append(first << 32 | second)
        return np.column_stack(np.divmod(np.unique(np.concatenate(pairs)), 2**32)).astype(np.int32)


def _labelled(classes: NDArray[np.int8]) -> tuple[Labels, int]:
    """Number the adjoining cells of one class within each square, from 1."""
    rows, columns = classes.shape
    whole = np.pad(classes, ((0, -rows % SQUARE), (0, -columns % SQUARE)))
    layout = (len(whole) // SQUARE, SQUARE, -1, SQUARE)
    squares = whole.reshape(layout).swapaxes(1, 2)
    stack = squares.reshape(-1, SQUARE, SQUARE)
    labels, count = np.zeros(stack.shape, np.int32), 0
    for value in np.flatnonzero(np.bincount(stack.ravel())[1:]) + 1:
        found, number = ndimage.label(stack == value, _TOUCHING)
        labels += np.where(found > 0, found + count, 0)
        count += number
    restored = labels.reshape(squares.shape).swapaxes(1, 2).reshape(whole.shape)
    return restored[:rows, :columns].copy(), count


def _inner_points(own: Labels, eligible: Mask, cells: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return each piece's eligible cell that is nearest its middle, clear of an edge if it can."""
    where = np.argwhere(eligible)
    middles = [np.bincount(own, each, len(cells)) / cells.clip(min=1) for each in where.T]
    away = np.hypot(where[:, 0] - middles[0][own], where[:, 1] - middles[1][own])
    away += 2 * SQUARE * ~ndimage.minimum_filter(eligible, 5, mode="constant")[eligible]
    least = np.full(len(cells), np.inf)
    np.minimum.at(least, own, away)
    points, nearest = np.zeros((len(cells), 2), np.int64), away == least[own]
    points[own[nearest]] = where[nearest]
    return points


def _merged(cells: Floats, speeds: Floats, borders: NDArray[np.int64], least: float) -> Labels:
    """Return each piece's group, once no group that is too small has a neighbour left."""
    group, weights = np.arange(len(cells), dtype=np.int32), cells + 1e-6
    while True:
        size = np.bincount(group, cells)
        speed = np.bincount(group, weights * speeds) / np.bincount(group, weights)
        borders = borders[group[borders[:, 0]] != group[borders[:, 1]]]
        pairs = group[borders]
        small, other = np.concatenate([pairs, pairs[:, ::-1]]).T
        small, other = small[size[small] < least], other[size[small] < least]
        if not len(small):
            return group
        # Of neighbours with the same wind it takes the smallest, so that no zone outgrows the rest.
        order = np.lexsort((size[other], np.abs(speed[small] - speed[other]).round(1), small))
        chosen = order[np.append(True, np.diff(small[order]) > 0)]
        links = np.ones(len(chosen), bool), (small[chosen], other[chosen])
        joins = sparse.coo_array(links, shape=(len(size), len(size)))
        group = sparse.csgraph.connected_components(joins, directed=False)[1][group]
