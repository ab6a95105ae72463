"""Controls and absent tubes are never pooled as people."""

import json

import pytest

import fsep


@pytest.fixture
def read(tmp_path):
    def reading(text, **keywords):
        (tmp_path / "list.csv").write_text(text.replace("|", "\n"), "utf-8")
        return fsep.load_instance(tmp_path / "list.csv", **keywords)

    return reading


@pytest.mark.parametrize(
    ("text", "not_tested"),
    [
        ("barcode,status|s1,received|s2,Absent|s3,received|s4,Q.N.S.", {"s2": "Absent", "s4": "Q.N.S."}),
        ("id,home,notes|s1,h,|s2,h,QNS - recollect|s3,h,|s4,k,leaked", {"s2": "QNS - recollect", "s4": "leaked"}),
        ("id,class|s1,a|s2,insufficient sample|s3,a", {"s2": "insufficient sample"}),
        ("id,Absent?|s1,|s2,Y|s3,n", {"s2": "Absent?: Y"}),
        ("id,sample received|s1,yes|s2,no|s3,yes", {"s2": "sample received: no"}),
        ("id,attendance|s1,P|s2,A|s3,L", {"s2": "attendance: A"}),
        ("s1|s2 (QNS)|s3|absent|absent", {"s2": "QNS", "row 4": "absent", "row 5": "absent"}),
        ("Rack,1,2,3|A,s1,s2 absent,+ve control|B,s3,QNS,CTRL-", {"s2": "absent", "B2": "QNS"}),
        ("sample,well|s1,A1|NTC,B1|Positive Control,C1|s3,D1|NTC,E1", {}),
        ("barcode,well|s1,A1|NTC,B1|s3,D1|NTC,E1", {}),
        ("NTC|s1|s3|PC", {}),
        ("tube|s1|NTC|s3", {}),
        ("id,sample type|s1,swab|s2,Negative control|s3,swab|,NTC", {}),
    ],
)
def test_only_samples_are_pooled(read, text, not_tested):
    instance = read(text)
    assert (instance.people, instance.not_tested) == (["s1", "s3"], not_tested)
    notes = " ".join(note for note in instance.notes if note.startswith(("Left out", "Skipped")))
    assert all(label in notes for label in not_tested) and "Left out" in notes


@pytest.mark.parametrize(
    "text",
    [
        "id,arm,department|s1,control,Quality Control|s2,case,Infection control",
        "id,fever,vaccination status,last result|s1,absent,declined,negative|s2,present,not received,positive",
        "id,days absent,class|s1,1,missing|s2,0,a",
        "name,status|Con Waters,received|PC Wong,ok",
    ],
)
def test_an_ordinary_roster_loses_nobody_and_gets_no_note(read, text):
    instance = read(text)
    assert len(instance.people) == 2 and not any("Left out" in note for note in instance.notes)


@pytest.mark.parametrize(
    ("text", "kept", "left"),
    [
        ('id,notes|s1,|s2,"absent last week, back now"|s3,', 3, 2),
        ("id,notes|s1,|s2,low volume|s3,", 3, 2),
        ("id,present|s1,x|s2,|s3,x", 3, 2),
        ("id,monday|s1,here|s2,absent|s3,here", 3, 2),
        ("id,type|s1,case|s2,control|s3,case", 3, 2),
        ("student id,section,status|s1,a,|s1,b,absent|s2,b,", 2, 2),
        ("id|s1|" + "|".join(f"NC{k}" for k in range(1, 9)), 9, 1),
    ],
)
def test_a_doubtful_mark_is_asked_about_and_both_answers_work(read, text, kept, left):
    with pytest.raises(fsep.InputError, match=r"--leave-out .* or --keep") as refusal:
        read(text)
    assert [len(read(text, **keywords).people) for _, keywords in refusal.value.choices] == [left, kept]


def test_the_user_has_the_last_word(read):
    text = "id,status|JK,|PC,|AB,absent|CD,"
    assert read(text).people == ["JK", "CD"]
    assert read(text, keep="pc").people == ["JK", "PC", "CD"]
    assert len(read(text, keep="all").people) == 4
    assert read(text, leave_out="CD").not_tested == {"AB": "absent", "CD": "left out"}
    assert "names 'cx', which is no id" in " ".join(read(text, leave_out="CX").notes)
    assert read("Rack,1,2|A,Blank,PC|B,s1,s2", keep="Blank,PC").people == ["Blank", "PC", "s1", "s2"]
    with pytest.raises(fsep.InputError, match="nobody is left"):
        read("id|NTC|PC")


def test_those_left_out_stay_with_the_design(read, tmp_path):
    instance = read("barcode,status|s1,|s2,QNS|s3,|NTC,")
    fsep.design(instance, time_limit=0).save(tmp_path / "design.json")
    fsep.save_instance(instance, tmp_path / "instance.json")
    loaded = fsep.load_design(tmp_path / "design.json")
    assert loaded.instance.not_tested == fsep.load_instance(tmp_path / "instance.json").not_tested == {"s2": "QNS"}
    assert "'NTC' in row 5" in " ".join(loaded.instance.notes) and fsep.check(loaded)
    assert "not_tested" not in json.dumps(read("id|s1|s2").to_dict())
    with pytest.raises(fsep.InputError, match="among the people"):
        fsep.load_instance({"sets": [["a"]], "not_tested": {"a": "absent"}})
