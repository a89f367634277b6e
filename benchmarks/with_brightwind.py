"""brightwind's share of `benchmarks.masts`, for an interpreter that has it. Prints CPU seconds."""

import sys
import time
from contextlib import redirect_stdout

import brightwind as bw

mast, log, node = sys.argv[1:]
started = time.process_time()
with redirect_stdout(sys.stderr):
    readings, reference = bw.apply_cleaning(bw.load_csv(mast), log), bw.load_csv(node)
    cups, heights = readings[["Spd80mN", "Spd60mN", "Spd40mN"]], [80, 60, 40]
    bw.Shear.Average(cups, heights)
    bw.Shear.BySector(cups, heights, readings["Dir38mS"])
    bw.Shear.TimeOfDay(cups, heights)
    line = bw.Correl.OrdinaryLeastSquares(reference["WS50m_m/s"], readings["Spd80mN"], "1h")
    line.run()
    line.synthesize()
print(time.process_time() - started, line.params["slope"])
