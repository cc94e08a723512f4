from chordd.daemon.service.keeper import log_path
from chordd.daemon.system import places


def test_a_path_that_the_microsoft_store_has_redirected_is_given_as_it_really_is(tmp_path):
    """A link stands in for the redirection, which `realpath` sees through in the same way."""
    (hidden := tmp_path / "Packages/Python/LocalCache/Local/chordd").mkdir(parents=True)
    for folder in {places.data_folder(), places.settings_path().parent}:
        folder.parent.mkdir(parents=True, exist_ok=True)
        folder.symlink_to(hidden)
    assert places.settings_path() == hidden / "config.toml"
    assert places.store_path() == hidden / "sessions.db"
    assert log_path("default") == hidden / "logs/default.log"


def test_any_other_link_is_left_as_the_user_made_it(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "elsewhere")
    assert places.real(tmp_path / "link") == tmp_path / "link"
