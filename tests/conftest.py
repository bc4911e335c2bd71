import gc
import os
from itertools import count

import pytest
from hypothesis import HealthCheck, settings

# HYPOTHESIS_PROFILE=long runs many more examples, and new ones each time.
_common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=50, derandomize=True, **_common)
settings.register_profile("thorough", max_examples=200, derandomize=True, **_common)  # for CI
settings.register_profile("long", max_examples=int(os.environ.get("EXAMPLES", "10000")), **_common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# These would change what the command prints.
for _name in ("FORCE_COLOR", "NO_COLOR", "GITHUB_WORKSPACE", "CI_PROJECT_DIR"):
    os.environ.pop(_name, None)

# The user's own git settings and global excludes would change which files are found.
os.environ |= {
    "GIT_CONFIG_NOSYSTEM": "1",
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_COUNT": "1",
    "GIT_CONFIG_KEY_0": "core.excludesFile",
    "GIT_CONFIG_VALUE_0": os.devnull,
}

_NUMBERS = count()


def pytest_collection_finish():
    """Collect garbage as seldom as the command does, and never among the collected tests."""
    gc.freeze()
    gc.set_threshold(100_000, 20, 20)


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory):
    """Each test has a cache of its own, which is made only if the command writes to it."""
    folder = tmp_path_factory.getbasetemp() / f"cache-{next(_NUMBERS)}"
    os.environ["KIBILINT_CACHE_DIR"] = str(folder)
    return folder
