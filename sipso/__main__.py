"""The command `sipso`, and `python -m sipso`."""

import sys


def main() -> None:
    words = sys.argv[1:]
    has_command = bool(words) and not words[0].startswith("-")
    if not has_command and not {"--help", "--version"} & set(words):
        print("Starting SIPSO Lab...", file=sys.stderr, flush=True)
    from sipso import cli  # only here, as loading the libraries takes seconds

    # On Windows, Click would take the formula x*y for a pattern of file names.
    cli.main(prog_name="sipso", windows_expand_args=False)


if __name__ == "__main__":
    main()
