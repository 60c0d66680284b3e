"""Recordings, checked by the `mcap` and `rosbags` libraries as well as by our own reader."""

import errno
import os
import subprocess
import sys

import pytest
from mcap.reader import NonSeekingReader, SeekingReader
from rosbags.rosbag2 import Reader
from rosbags.typesys import Stores, get_typestore

from swarm_planner.errors import InputError
from swarm_planner.study.recording import Recording
from swarm_planner.study.recording_writer import FILE, RecordingWriter, Topic

TYPES = get_typestore(Stores.ROS2_JAZZY)
TEXT = "std_msgs/msg/String"
TOPICS = [Topic("/lab/words", TEXT), Topic("/lab/cf1/words", TEXT, latched=True), Topic("/diagnostics", TEXT)]
BEGIN = 1_700_000_000


def write(writer, numbers):
    """Message n is its number as text, n seconds in, on the topics in turn."""
    for number in numbers:
        data = bytes(TYPES.serialize_cdr(TYPES.types[TEXT](str(number)), TEXT))
        writer.add(number % 3, (BEGIN + number) * 10**9, data)
    writer.flush()


def ours(folder, **choice):
    return [int(message.data) for _, _, message in Recording(folder).messages(**choice)]


def assert_all_read(folder, numbers):
    expected = [(TOPICS[n % 3].name, (BEGIN + n) * 10**9, str(n)) for n in numbers]
    for reader in (SeekingReader, NonSeekingReader):
        with (folder / FILE).open("rb") as file:
            assert expected == [
                (channel.topic, message.log_time, TYPES.deserialize_cdr(message.data, schema.name).data)
                for schema, channel, message in reader(file, validate_crcs=True).iter_messages()
            ]
    with Reader(folder) as bag:
        assert bag.message_count == len(expected)
        assert expected == [
            (link.topic, time, TYPES.deserialize_cdr(data, link.msgtype).data)
            for link, time, data in bag.messages()
        ]
    assert ours(folder) == list(numbers)


@pytest.fixture
def writer(tmp_path):
    writer = RecordingWriter(tmp_path, TOPICS)
    write(writer, range(4))
    write(writer, range(4, 9))
    yield writer
    writer.close()


def test_a_recording_that_was_never_closed_is_a_whole_bag(writer, tmp_path):
    assert_all_read(tmp_path, range(9))
    with Reader(tmp_path) as bag:
        (latched,) = (link for link in bag.connections if link.ext.offered_qos_profiles)
    assert latched.topic == "/lab/cf1/words"
    assert latched.ext.offered_qos_profiles[0].durability.name == "TRANSIENT_LOCAL"


def test_messages_are_chosen_by_relative_topic_and_time(writer, tmp_path):
    recording = Recording(tmp_path)
    assert recording.topics == ["words", "cf1/words", "diagnostics"]
    assert (recording.start, recording.end) == (BEGIN, BEGIN + 8)
    assert ours(tmp_path, topics=["cf1/words"]) == [1, 4, 7]
    assert ours(tmp_path, start=BEGIN + 3, stop=BEGIN + 6) == [3, 4, 5]


def test_a_write_cut_off_anywhere_loses_only_itself_and_the_next_recorder_carries_on(writer, tmp_path):
    before = (tmp_path / FILE).read_bytes()
    write(writer, range(9, 12))
    writer.close()
    after = (tmp_path / FILE).read_bytes()
    first = next(place for place, (old, new) in enumerate(zip(before, after, strict=False)) if old != new)
    outcomes = set()
    for cut in range(first, len(after), 29):
        (tmp_path / FILE).write_bytes(after[:cut] + before[cut:])
        kept = ours(tmp_path)
        outcomes.add(tuple(kept))
        again = RecordingWriter(tmp_path, TOPICS)
        write(again, [20])
        again.close()
        assert_all_read(tmp_path, [*kept, 20])
    assert outcomes == {tuple(range(9)), tuple(range(12))}


def test_a_full_disk_loses_the_newest_messages_and_leaves_the_bag_whole(writer, tmp_path, monkeypatch):
    room, pwrite = (tmp_path / FILE).stat().st_size + 10, os.pwrite

    def write_until_full(file, data, offset):
        if offset >= room:
            raise OSError(errno.ENOSPC, "No space left on device")
        return pwrite(file, data[: room - offset], offset)

    with monkeypatch.context() as patch:
        patch.setattr(os, "pwrite", write_until_full)
        with pytest.raises(OSError, match="No space"):
            write(writer, range(9, 12))
    assert_all_read(tmp_path, range(9))
    write(writer, [12])
    assert_all_read(tmp_path, [*range(9), 12])


def test_a_second_recorder_or_another_fleet_is_refused_and_changes_nothing(writer, tmp_path):
    with pytest.raises(InputError, match="Another recorder"):
        RecordingWriter(tmp_path, TOPICS)
    writer.close()
    with pytest.raises(InputError, match="another fleet"):
        RecordingWriter(tmp_path, TOPICS[:2])
    assert_all_read(tmp_path, range(9))


def test_a_message_that_is_not_of_its_type_is_passed_over(writer, tmp_path):
    for junk in (b"", b"\x00\x01\x00\x00\xff\xff\xff\x7f", b"\x00\x01\x00\x00", b"\x09\x09\x09\x09\x09"):
        writer.add(0, 0, junk)
    write(writer, [9])
    assert ours(tmp_path) == list(range(10))


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "Cannot read"), (b"", "not an MCAP"), (b"\x89MCAP0\r\n", "no messages")]
)
def test_what_is_no_recording_is_named(tmp_path, content, cause):
    if content is not None:
        (tmp_path / FILE).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        Recording(tmp_path)


def test_reading_needs_no_ros(writer, tmp_path):
    script = """
import sys, pathlib
sys.modules["rclpy"] = sys.modules["std_msgs"] = None
from swarm_planner.study.recording import Recording
print(len(list(Recording(pathlib.Path(sys.argv[1])).messages())))
"""
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True) == "9\n"
