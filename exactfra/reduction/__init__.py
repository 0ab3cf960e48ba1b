"""Facial reduction of a whole problem: FRA, FRA-CE, and the problem on a face."""
