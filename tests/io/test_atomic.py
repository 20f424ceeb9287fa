import os
import stat

import pytest

from lclust import OutputError
from lclust.io.atomic import atomic_write


def write(path, content=b"new"):
    with atomic_write(path) as file:
        file.write(content)


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_links_and_permissions_are_kept(tmp_path):
    target, link, plain = tmp_path / "target", tmp_path / "link", tmp_path / "plain"
    link.symlink_to(target)
    write(link)
    plain.touch()
    assert target.stat().st_mode == plain.stat().st_mode
    target.chmod(0o600)
    write(link, b"again")
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"again", 0o600)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(tmp_path / "pipe")
        assert reader.read() == b"new"


def test_standard_output_is_appended_to(capfd):
    os.write(1, b"old ")
    write("/dev/stdout")
    assert capfd.readouterr().out == "old new"


def test_errors_name_the_cause(tmp_path):
    cases = {tmp_path / "none" / "out": "folder does not exist", tmp_path: "directory"}
    if os.path.exists("/dev/full"):
        cases["/dev/full"] = "No space"
    for path, words in cases.items():
        with pytest.raises(OutputError, match=words):
            write(path)


@pytest.mark.skipif(not hasattr(os, "O_TMPFILE"), reason="needs Linux's unnamed files")
def test_a_file_has_no_name_until_it_is_whole_so_a_kill_leaves_none(tmp_path):
    with atomic_write(tmp_path / "out") as file:
        file.write(b"new")
        file.close()
        assert not list(tmp_path.iterdir())
    assert (tmp_path / "out").read_bytes() == b"new"


def test_without_unnamed_files_a_hidden_one_serves(tmp_path, monkeypatch):
    monkeypatch.setattr("lclust.io.atomic._open_unnamed", lambda folder: None)
    write(tmp_path / "out")
    test_an_interrupted_write_leaves_the_old_file(tmp_path)
