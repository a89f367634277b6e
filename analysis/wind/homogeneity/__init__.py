"""PMFred, the penalised maximal F test for steps in a monthly series, as in RHtests V4 (FindU)."""

from analysis.wind.homogeneity.pmfred import ChangePoint, Homogeneity, find_steps
