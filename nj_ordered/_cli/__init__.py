"""The `nj-ordered` command. Its modules import the library only once a command runs."""
