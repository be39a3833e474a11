"""`python -m sipso` is the command `sipso`."""

from sipso.cli import main

main(prog_name="sipso")
