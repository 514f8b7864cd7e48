import gc

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

# Long inputs make millions of objects that stay alive, and the collector would walk them again and
# again. A test that needs a collection asks for one.
gc.set_threshold(100_000, 20, 100)

SLOW = (  # searches, proofs and whole programs
    "tests/prover/",
    "tests/testing/",
    "tests/catalog/test_patterns.py",
    "tests/project/test_manual.py",
    "tests/project/test_programs.py",
)


def pytest_itemcollected(item):
    if not (item.nodeid.startswith(SLOW) or item.get_closest_marker("once")):
        item.add_marker("quick")
