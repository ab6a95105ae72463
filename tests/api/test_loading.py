import fsep
from support import example


def test_saved_instances_open_whole(tmp_path):
    data = example("paper-3") | {"patient_zero": {"1": 2.0, "3": 1.0}}
    fsep.save_instance(data, tmp_path / "i.json")
    assert fsep.load_instance(tmp_path / "i.json").to_dict() | {"description": data["description"]} == data
