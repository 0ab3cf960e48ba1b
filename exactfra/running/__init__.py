"""Time limits, worker processes and progress. Nothing here knows any mathematics."""
