import pytest

from chordd.daemon.jobs.files import take_of_file


@pytest.fixture
def read(tmp_path):
    def take(text, name="song.musicxml", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return take_of_file(tmp_path / name, **options)

    return take
