import os

from hypothesis import HealthCheck, settings

# A crash in a task must fail its test, not pass as a `partial` result.
os.environ["EXACTFRA_DEBUG"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
