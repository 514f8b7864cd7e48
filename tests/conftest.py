import gc

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

# Long inputs make millions of objects that stay alive, and the collector would walk them again and
# again. A test that needs a collection asks for one.
gc.set_threshold(100_000, 20, 100)
