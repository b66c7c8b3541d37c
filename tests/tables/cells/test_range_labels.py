from pyomo_lsp.tables.cells.range_labels import parts_of, range_ends


def test_a_label_falls_into_numbers_and_words():
    assert parts_of("w10-2027") == ["w", "10", "2027"]


def test_the_start_of_a_range_takes_its_year_from_the_end():
    assert (["01", "03", "2027"], ["07", "03", "2027"]) in map(tuple, range_ends("01.03.-07.03.2027"))
