from analysis.admin import atlas, base_periods, costs, outlook, profiles, results, steps, turbines
