from corpus import FASTA, as_text

import nj_ordered as njo


def test_check_command(cli, write):
    source = write(FASTA)
    yes = cli("check", source, write("(((a,g),b),((c,d),(e,f)));", "t"))
    assert yes.exit_code == 0
    assert as_text(njo.OrderedTree.from_newick(yes.stdout.split()[-1]).splits()) == [
        "bcdef",
        "cd",
        "cdef",
        "ef",
    ]
    no = cli("check", source, write("(((a,g),b),((c,e),(d,f)));", "t"))
    assert (no.exit_code, no.stdout[:31]) == (1, "No: every order fails by step 2")
    assert cli("check", source, write("((a,g),b,c);", "t")).exit_code == 2
