"""What the usual names of columns mean. Each pattern matches a whole `key`, or, if it says so, a part of one."""

import re

from .cells import key

ID_NAMES = (
    "id",
    "person id",
    "sample id",
    "student id",
    "participant id",
    "indid",
    "person",
    "sample",
    "student",
    "name",
)
ID_KEYS = frozenset(map(key, ID_NAMES))
ROLES = ("person", "sample", "student")  # Names of id columns that are also usual as values.
ID_HEADER = re.compile(
    r"\b(id|name|code|barcode|label|number|sample|specimen|person|people|patient|pupil|student|employee|member)s?\b|_id$",
    re.IGNORECASE,
)
PERSON_ID = re.compile(r"(user|person|student|pupil|member|employee|staff|patient|participant)(sourced|sis)?id")
ROW_ID = re.compile(r"|(sourced|row|record|enroll?ment|membership)?id")
SAMPLE = re.compile("sample|specimen|tube|barcode|swab")  # A part.

# Parts. People often belong to several groups of the first sort, and those of the second hold other groups.
ENROLMENT = re.compile("section|course|class|club|team|group|activity|lesson|module|session|shift|cohort")
OUTER = re.compile("site|school|campus|building|village|town|city|district|region|company")
GROUP = re.compile(f"{ENROLMENT.pattern}|{OUTER.pattern}|home|house|family|room|grade|ward|floor|office|department")
NOT_GROUP = re.compile(
    r"(note|comment|remark)s?|age(group|band|years)?|sex|gender|dob|dateofbirth|birth(day|year)|yearofbirth|title"
    r"|(first|last|middle|given|family|sur|fore|nick|preferred|full|user|student|person|patient)?name|(middle)?initials?"
    r"|.*(status|email|phone|phonenumber)|role|primary|enableduser|race|ethnicity|language|nationality|result|volume"
    r"|(start|begin|end|birth|sample|collection|test)?date|date(of|last).*|timestamp|(sample|specimen)type"
)
ANSWERS = {"", "yes", "no", "true", "false", "male", "female"}

WELLS = ("well", "source well", "sample well", "well position", "well id", "well name", "well location")
POSITIONS = ("position", "pos", "location", "tube position", "rack position", "plate position")
PLATE = re.compile(r"(source|sample)?(plate|rack|box)(id|name|barcode|number|no|nr)?")

ENDS = (
    ("i", "j"), ("source", "target"), ("from", "to"), ("u", "v"), ("a", "b"), ("src", "dst"), ("id1", "id2"),
    ("person1", "person2"), ("persona", "personb"), ("node1", "node2"), ("name1", "name2"), ("user1", "user2"),
    ("ego", "alter"), ("fromnodeid", "tonodeid"), ("sourceid", "targetid"), ("fromid", "toid"), ("user1id", "user2id"),
)  # fmt: skip
TIMES = ("t", "time", "timestamp", "datetime", "time step")
