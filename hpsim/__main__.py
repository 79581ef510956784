"""Let ``python -m hpsim`` stand for the ``hpsim`` command."""

from hpsim.cli.app import main

if __name__ == "__main__":
    main()
