"""What moves the cost of a MWh most."""

from dataclasses import dataclass, replace

from analysis.economics.appraisal import LEAST_ENERGY, Project, levelised_cost
from analysis.economics.terms import Terms

COST_SWING = 0.2  # of the capital, and of the running cost
RATE_SWING = 0.02
LOSS_SWING = 0.05


@dataclass(frozen=True)
class Swing:
    """The cost of a MWh with one cause at its better and its worse value."""

    cause: str  # "wind", "capital", "running_cost", "rate" or "losses"
    better: float
    worse: float
    low: float
    high: float


def swings(project: Project, terms: Terms, loss: float, p10: float, p90: float) -> list[Swing]:
    """One cause at a time, the widest first. The energies are net MWh a year. [Windsite]

    The wind goes from P10 to P90, the costs by ±20%, the rate by ±2 and the losses by ±5 points.
    """

    def cost(rate: float = terms.rate, **changes: float) -> float:
        return levelised_cost(replace(project, **changes), replace(terms, rate=rate))

    gross = project.energy / (1 - loss)
    scales = 1 - COST_SWING, 1 + COST_SWING
    causes = {
        "capital": [(s, cost(capital=project.capital * s)) for s in scales],
        "running_cost": [(s, cost(running_cost=project.running_cost * s)) for s in scales],
        "rate": [(rate, cost(rate)) for rate in _around(terms.rate, RATE_SWING)],
        "losses": [(lost, cost(energy=gross * (1 - lost))) for lost in _around(loss, LOSS_SWING)],
    }
    if min(p10, p90) >= LEAST_ENERGY:
        causes["wind"] = [(energy, cost(energy=energy)) for energy in (p10, p90)]
    found = [Swing(cause, a[0], b[0], a[1], b[1]) for cause, (a, b) in causes.items()]
    return sorted(found, key=lambda swing: swing.low - swing.high)


def _around(share: float, swing: float) -> tuple[float, float]:
    return max(share - swing, 0), min(share + swing, 1)
