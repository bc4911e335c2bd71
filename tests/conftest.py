import os

from hypothesis import HealthCheck, settings

# HYPOTHESIS_PROFILE=long runs many more examples, and new ones each time.
_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=150, derandomize=True, **_common)
settings.register_profile("long", max_examples=int(os.environ.get("EXAMPLES", "10000")), **_common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# These would change what the command prints.
for _name in ("FORCE_COLOR", "NO_COLOR", "GITHUB_WORKSPACE", "CI_PROJECT_DIR"):
    os.environ.pop(_name, None)
