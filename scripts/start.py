"""Install if need be, and open the dashboard. Arguments go to the command `sipso`."""

import sys
from pathlib import Path

from environment import prepare, run

prepare("requirements.txt")
sys.exit(run("sipso", *sys.argv[1:], folder=Path.cwd()))
