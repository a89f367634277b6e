"""PyWake's share of `benchmarks.farms`, for an interpreter that has it. Prints CPU seconds."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from py_wake.deficit_models.noj import NOJLocalDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.site import UniformWeibullSite
from py_wake.superposition_models import LinearSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

reference = json.loads(Path(sys.argv[1]).read_text())
farm = reference["farms"]["horns_rev_1"]
listed, climate = reference["turbines"][farm["turbine"]], farm["climate"]
started = time.process_time()
curves = PowerCtTabular(listed["speed"], listed["power_kW"], "kW", listed["ct"])
turbine = WindTurbine("V80", listed["diameter_m"], listed["hub_m"], curves)
frequency = np.array(climate["frequency"]) / sum(climate["frequency"])
site = UniformWeibullSite(frequency, climate["A"], climate["k"], ti=0.1)
park2 = NOJLocalDeficit(a=[0, 0.09], ct2a=ct2a_mom1d, use_effective_ti=False)
model = PropagateDownwind(site, turbine, park2, superpositionModel=LinearSum())
# The directions and speeds that Windsite solves.
gwh = model.aep(farm["x"], farm["y"], wd=np.arange(360) + 0.5, ws=np.arange(3.25, 25, 0.5))
peak_kb = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
print(time.process_time() - started, 1000 * gwh, int(peak_kb) * 1024 / 1e6)
