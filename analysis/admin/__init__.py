from analysis.admin import atlas, outlook, turbines

__all__ = ["atlas", "outlook", "turbines"]
