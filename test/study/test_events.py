import gzip

import pytest

from swarm_planner.errors import InputError
from swarm_planner.study.events import read_messages
from swarm_planner.study.mail import Letter

from .scenes import settings_of

CLEAN = "1 C M0 0 2 25000\n60.5 C M1 2 1 1000000\n"
LETTERS = [Letter("M0", 1, 0, 2, 25_000), Letter("M1", 60.5, 2, 1, 1_000_000)]


@pytest.fixture
def read(tmp_path):
    def read(content, ids=("0", "1", "2")):
        path = tmp_path / "events.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_messages(path, ids, settings_of(duration=600))

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(CLEAN.encode(), mtime=0),
        "# made by createCreates.pl\n\n1.0\tC\tM0\tp0\tc2\t25k\t0\n  6.05e1 C M1 n2 n1 1M  ",
    ],
)
def test_every_spelling_gives_the_same_messages(read, content):
    assert read(content) == (LETTERS, [])


def test_what_is_left_out_is_told(read):
    letters, (note,) = read(CLEAN + "5 CONN 0 1 up\n9 CONN 0 1 down\n600 C late 0 1 1kiB 10\n")
    assert letters == LETTERS
    assert all(part in note for part in ("CONN events (2)", "run's end (1)", "response (1)"))


@pytest.mark.parametrize(
    ("ids", "hosts", "rows", "note"),
    [
        (("ana", "bo", "cy"), "cy ana", (2, 0), ""),
        (("ana", "bo", "cy"), "2 0", (2, 0), ""),
        (("1", "2", "3"), "3 1", (2, 0), ""),
        (("1", "2", "3"), "2 1", (1, 0), "read as users' ids"),
        (("1", "2", "3"), "2 0", (2, 0), "read as rows"),
        (("1", "2", "3"), "host2 host1", (2, 1), ""),
    ],
)
def test_hosts_are_ids_or_rows_and_a_doubt_is_told(read, ids, hosts, rows, note):
    (letter,), notes = read(f"0 C m {hosts} 1", ids)
    assert (letter.source, letter.destination) == rows
    assert [note in each for each in notes] == [True] * bool(note)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("5 C M2 0 3 10", "no user '3'"),
        ("5 C M2 0 -1 10", "no user '-1'"),
        ("5 C M2 1 p1 10", "same user"),
        ("5 C M0 0 1 10", "already on line 1"),
        ("5,5 C M2 0 1 10", "no time"),
        ("-5 C M2 0 1 10", "no time"),
        ("nan C M2 0 1 10", "no time"),
        ("5 C M2 0 1 25.000", "no size"),
        ("5 C M2 0 1 25kb", "no size"),
        ("5 C M2 0 1 0", "cannot be carried"),
        ("5 C M2 0 1 21M", "dtn.buffer"),
        ("5 C M2 0 1", "no event"),
        ("5 X M2 0 1 10", "no event"),
    ],
)
def test_a_bad_line_is_named_with_its_cause(read, line, cause):
    with pytest.raises(InputError, match=f"events.txt, line 3: .*{cause}"):
        read(CLEAN + line)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "creates no message"),
        ("1 CONN 0 1 up", "creates no message"),
        ("1700000000 C m 0 1 1", "run ends"),
    ],
)
def test_a_file_that_gives_the_run_no_message_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
