"""`python -m twistline` is the `twistline` command."""

from _twistline_command import main

if __name__ == "__main__":
    main()
