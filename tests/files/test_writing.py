import pytest

import fsep


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "d.json").write_text("old")
    with pytest.raises(RuntimeError), fsep.files.writing.replacing(tmp_path / "d.json") as stream:
        stream.write(b"half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
