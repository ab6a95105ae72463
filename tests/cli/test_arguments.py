from support import INSTANCES, dump, pairs


def test_output_problems_are_found_before_the_search(cli):
    assert "folder does not exist" in cli("design", INSTANCES / "paper-3.json", "-o", "no/d.json", code=2).err
    assert "overwrite" in cli("design", dump("i.json", pairs(3)), "-o", "i.json", code=2).err
    assert "no such file" in cli("design", "absent.json", code=2).err
    assert list(cli("design", "--json", code=2).json) == ["error"]
