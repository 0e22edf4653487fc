"""`python -m nj_ordered`."""

from nj_ordered._cli.main import main

if __name__ == "__main__":
    main(prog_name="nj-ordered")
