import subprocess
import sys
from typing import get_args

import pytest

from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.lexicon import LONGEST_TERM
from catalog.search.vocabulary.shipped import Kind, term_key
from catalog.text.tokens import tokens_of


def test_every_group_is_well_formed():
    for group in shipped.groups():
        kind, terms, narrower, maker = group
        assert kind == "work" or not maker, group
        assert kind in get_args(Kind), group
        assert not any(mark in term for term in terms for mark in ">+@"), group
        assert all(0 < len(tokens_of(term)) <= LONGEST_TERM for term in terms), group
        assert all(term_key(part) for term in narrower for part in term.split("+")), group


def test_a_narrower_term_does_not_lead_back():
    assert "祠堂" in shipped.entries()["廟宇"].narrower
    assert "廟宇" not in shipped.entries()["祠堂"].equivalents


@pytest.mark.slow
def test_a_command_that_does_not_search_opens_no_dictionary(tmp_path):
    script = (
        "import sys; from unioncat.cli import main;"
        "sys.addaudithook(lambda event, details: event == 'open' and print(details[0]));"
        "sys.argv = ['unioncat', 'migrate']; main()"
    )
    environment = {"UNIONCAT_DATA": str(tmp_path)}
    opened = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert "lexicon" in opened
    assert "cedict" not in opened
    assert "/terms/" not in opened
