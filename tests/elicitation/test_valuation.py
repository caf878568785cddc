from elicitation.valuation import METHODS, VALUATION_METHODS


def test_the_stored_order_of_methods_is_the_released_one():
    assert METHODS[:7] == ("vas", "sg", "tto", "rank", "hye", "temporary", "horizon")
    assert [VALUATION_METHODS[name].position for name in METHODS] == list(range(len(METHODS)))


def test_no_name_in_a_file_could_mean_two_methods():
    names = [*METHODS, *(name for each in VALUATION_METHODS.values() for name in each.other_names)]
    assert len(names) == len(set(names))
