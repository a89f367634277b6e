"""Simulate PMFred's critical values and rewrite the table that Windsite ships.

nice .venv/bin/python scripts/critical_values.py
"""

import argparse

import numpy as np
from numpy.typing import NDArray
from rich.progress import track

from analysis.wind.homogeneity.splits import (
    AUTOCORRELATIONS,
    LENGTHS,
    LEVELS,
    SHORTEST_SEGMENT,
    TABLE,
    penalties,
)

SEED = 2008
BATCH = 2000
BLOCK = 32  # positions at a time, so that the arrays stay in the processor's cache
# Statistics are counted in classes of ln(1 + F), 0.001 wide, instead of being kept.
CLASSES_PER_E = 1000
CLASSES = 12 * CLASSES_PER_E

Singles = NDArray[np.float32]


def largest_statistics(series: Singles, sums: Singles) -> Singles:
    """`splits.best_split`'s statistic for each column. `sums` are the running sums."""
    n = len(series)
    offsets = np.arange(n) - (n - 1) / 2
    # An orthonormal basis of the line: the residuals are the series less its projection.
    basis = np.stack([np.full(n, n**-0.5), offsets / np.linalg.norm(offsets)], axis=1)
    line = basis.T.astype(np.float32) @ series
    total = np.einsum("ij,ij->j", series, series) - (line**2).sum(axis=0)

    k = np.arange(SHORTEST_SEGMENT, n - SHORTEST_SEGMENT + 1)
    basis_sums = basis.cumsum(axis=0)[k - 1]
    variance = k - (basis_sums**2).sum(axis=1)
    weight = (1 / variance).astype(np.float32)[:, None]
    penalty = ((n - 3) * penalties(n)[k]).astype(np.float32)[:, None]
    basis_sums, sums = basis_sums.astype(np.float32), sums[k[0] - 1 : k[-1]]

    largest = np.zeros_like(total)
    for start in range(0, len(k), BLOCK):
        rows = slice(start, start + BLOCK)
        explained = basis_sums[rows] @ line
        explained -= sums[rows]
        explained *= explained
        explained *= weight[rows]
        explained /= total - explained
        explained *= penalty[rows]
        np.maximum(largest, explained.max(axis=0), out=largest)
    return largest


def autoregress(noise: Singles, phi: float) -> tuple[Singles, Singles]:
    """Stationary AR(1) columns, and their running sums."""
    series, sums = np.empty_like(noise), np.empty_like(noise)
    sums[0] = series[0] = noise[0] / (1 - phi**2) ** 0.5
    for i in range(1, len(noise)):
        np.add(phi * series[i - 1], noise[i], out=series[i])
        np.add(sums[i - 1], series[i], out=sums[i])
    return series, sums


def simulate(
    draws: int, autocorrelations: tuple[float, ...], lengths: tuple[int, ...]
) -> NDArray[np.float64]:
    """Quantiles by level, autocorrelation and length. One noise serves all, for a smooth table."""
    random = np.random.default_rng(SEED)
    counts = np.zeros((len(autocorrelations), len(lengths), CLASSES), np.int32)
    for _ in track(range(draws // BATCH), "Simulating"):
        noise = random.standard_normal((max(lengths), BATCH), np.float32)
        for row, phi in enumerate(autocorrelations):
            series, sums = autoregress(noise, phi)
            for column, n in enumerate(lengths):
                scaled = np.log1p(largest_statistics(series[:n], sums)) * CLASSES_PER_E
                np.add.at(counts[row, column], scaled.astype(int).clip(0, CLASSES - 1), 1)

    upper_edges = np.expm1(np.arange(1, CLASSES + 1) / CLASSES_PER_E)
    quantiles = np.apply_along_axis(
        lambda node: np.interp(LEVELS, node.cumsum() / node.sum(), upper_edges), 2, counts
    )
    return np.moveaxis(quantiles, 2, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=500_000, help="series at each node")
    draws = parser.parse_args().draws
    if draws < BATCH or draws % BATCH:
        parser.error(f"--draws must be a multiple of {BATCH}")
    lines = [
        f"# Written by scripts/critical_values.py from {draws} series at each node.",
        f"# level,autocorrelation,{','.join(map(str, LENGTHS))}",
    ]
    for level, table in zip(LEVELS, simulate(draws, AUTOCORRELATIONS, LENGTHS), strict=True):
        for phi, row in zip(AUTOCORRELATIONS, table, strict=True):
            lines.append(",".join(f"{value:.5g}" for value in (level, phi, *row)))
    TABLE.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
