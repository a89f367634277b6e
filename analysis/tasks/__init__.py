from analysis.tasks import atlas, outlook, results

__all__ = ["atlas", "outlook", "results"]
