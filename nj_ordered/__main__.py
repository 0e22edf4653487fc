"""`python -m nj_ordered`."""

from nj_ordered._cli.main import run

if __name__ == "__main__":
    run()
