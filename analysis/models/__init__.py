from analysis.models import atlas, outlook, turbines

__all__ = ["atlas", "outlook", "turbines"]
