"""``python -m sage_pcanon`` is the command ``sage-pcanon``."""

import sys

from sage_pcanon.cli import main

if __name__ == "__main__":
    sys.exit(main())
