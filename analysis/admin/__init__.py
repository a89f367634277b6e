from analysis.admin import atlas, outlook, profiles, results, siting, steps, turbines
