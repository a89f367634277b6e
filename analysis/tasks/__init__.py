from analysis.tasks import atlas, outlook

__all__ = ["atlas", "outlook"]
