import pytest

import ipsld


@pytest.fixture
def shop():
    links = [{"from": "LD1", "to": "LF", "time": 5}, {"from": "LD", "to": "RH", "time": 7}]
    return ipsld.example().replace(transport=links).with_charge(1, times={"LD": 70, "LD1": 60, "CC": 61})


def test_a_copy_is_validated_and_the_original_stays(shop):
    added = shop.with_cast({"id": "rush", "charges": [{"id": 9, "times": {"LD": 50, "CC": 50}}]})
    assert (len(shop.charges), added.charges[-1].id) == (8, "9")
    with pytest.raises(ipsld.InputError, match="cast 1: is given 2 times"):
        shop.with_cast(shop.casts[0])
    with pytest.raises(ipsld.InputError, match="idle_rate"):
        shop.model_copy(update={"idle_rate": -1})


def test_one_item_changes(shop):
    assert [ladle.life for ladle in shop.with_ladle("L2", life=1).ladles] == [40, 1, 40, 40]
    assert shop.with_machine("LF2", downtime=[(5, 9)]).machines[3].downtime == ((5, 9),)
    assert [cast.id for cast in shop.without_casts(1, "3").casts] == ["2"]


def test_a_dropped_ladle_leaves_the_charges_lists(shop):
    assert shop.without_ladles("L1").charges[0].ladles == ("L2",)
    assert shop.without_ladles("L1", "L2", "L3", "L4").charges[0].ladles is None
    with pytest.raises(ipsld.InfeasibleError, match="charge 1"):
        ipsld.solve(shop.without_ladles("L1", "L2"))


def test_a_dropped_machine_takes_its_times_and_links(shop):
    smaller = shop.without_machines("LD1")
    assert smaller.charges[0].times == {"LD": 70, "CC": 61}
    assert [link.from_ for link in smaller.transport] == ["LD"]


def test_a_stage_goes_with_its_last_machine_only_if_no_charge_needs_it(shop):
    with pytest.raises(ipsld.InputError, match="charge 5 would have no machine at RH"):
        shop.without_machines("RH1")
    assert shop.without_casts(3).without_machines("RH1").stages == ("LD", "LF", "CC")


def test_an_unknown_id_is_named(shop):
    with pytest.raises(ipsld.InputError, match="there is no machine LD3; did you mean LD"):
        shop.without_machines("LD3")
