"""`python -m metatyped`."""

import sys

from metatyped._cli import main

if __name__ == "__main__":
    sys.exit(main())
