from scripts import glossary
from sipso.engine.algorithms import ALGORITHMS, TYPED_RULE


def test_the_manuals_glossary_is_the_players():
    assert glossary.PAGE.read_text("utf-8") == glossary.page(), "run scripts/glossary.py"


def test_each_built_in_algorithm_has_a_line_and_no_word_has_two():
    words = [word for head in glossary.entries() for word in head.lower().split(", ")]
    assert len(set(words)) == len(words)
    labels = {one.label.lower() for name, one in ALGORITHMS.items() if name != TYPED_RULE}
    assert labels <= set(words)
