from analysis.admin import atlas, costs, outlook, profiles, results, siting, steps, turbines
