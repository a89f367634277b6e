from analysis.admin import atlas, outlook, profiles, results, siting, steps, turbines

__all__ = ["atlas", "outlook", "profiles", "results", "siting", "steps", "turbines"]
