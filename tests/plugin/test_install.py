"""`chordd plugin`, and what `doctor` says of it."""

import io
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from chordd.daemon.service.plugin import building, dpf, folders
from chordd.symbolic.errors import ChorddError
from tests.rig.daemon import chordd

NO_JACK = {"JACK_DEFAULT_SERVER": "chordd-none", "JACK_NO_START_SERVER": "1"}


def doctors_lines(subject, **environment):
    lines = chordd("doctor", environment=NO_JACK | environment).stdout.splitlines()
    return [line for line in lines if line.split()[1] == subject]


def test_it_is_checked_and_removed_and_other_plug_ins_stay(installed, own_home, monkeypatch):
    shutil.copytree(installed, own_home, dirs_exist_ok=True)
    monkeypatch.setenv("XDG_DATA_HOME", str(own_home / "data"))
    (own_home / ".vst3" / "other.vst3").mkdir()
    assert doctors_lines("plug-in")[0].startswith("ok")
    (own_home / ".clap" / "chordd.clap").unlink()
    assert doctors_lines("plug-in")[0].startswith("FAIL  plug-in   it is incomplete or from another version")
    assert chordd("plugin", "remove").stdout.count("removed") == 4
    assert [path.name for path in own_home.glob(".*/*")] == ["other.vst3"]
    assert chordd("plugin", "remove").stderr == "chordd: it was not installed\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the cure is Linux's")
def test_with_no_compiler_it_says_how_to_get_one(own_home):
    result = chordd("plugin", "install", environment={"PATH": str(own_home), "CXX": ""})
    assert result.returncode == 1
    assert "there is no C++ compiler: install g++" in result.stderr.splitlines()[-1]
    assert "install g++" in doctors_lines("plug-in", PATH=str(own_home), CXX="")[-1]


def test_a_build_that_fails_leaves_the_old_plug_in(installed, own_home):
    shutil.copytree(installed, own_home, dirs_exist_ok=True)
    result = chordd("plugin", "install", environment={"CXXFLAGS": "-include no-such-file.h"})
    assert (result.returncode, len(folders.installed())) == (1, len(building.BUNDLES))
    assert "no-such-file.h" in result.stderr


@pytest.fixture
def release(tmp_path, monkeypatch):
    """A function that packs Debian's copy as its makers do, in place of their download."""
    source = Path("/usr/share/dpf")
    if not source.exists():
        pytest.skip("needs the package dpf-source")
    path = tmp_path / "release.tar"
    monkeypatch.setattr(dpf, "SYSTEM_FOLDERS", ())
    monkeypatch.setattr(dpf, "RELEASE_URL", path.as_uri())

    def pack(*added):
        with tarfile.open(path, "w") as tar:
            tar.add(source / "distrho", "DPF-Plugins-1.6/dpf/distrho")
            for name in added:
                tar.addfile(tarfile.TarInfo(f"DPF-Plugins-1.6/dpf/{name}"), io.BytesIO())

    return pack


def test_dpf_is_fetched_once_and_is_all_that_the_build_needs(release, tmp_path, monkeypatch):
    release()
    folder = dpf.find_dpf()
    monkeypatch.setattr(dpf, "RELEASE_URL", (tmp_path / "gone").as_uri())
    assert dpf.find_dpf() == folder
    (tmp_path / "labels.hpp").write_text(building.labels_header())
    for kind in ("VST3", "CLAP", "LV2"):
        flags = ("-std=c++17", "-MM", f"-DDISTRHO_PLUGIN_TARGET_{kind}", f"-I{tmp_path}", f"-I{folder / 'distrho'}")
        sources = building.sources_folder()
        subprocess.run(["c++", *flags, f"-I{sources}", sources / "plugin.cpp"], check=True, capture_output=True)


def test_a_download_that_fails_or_is_not_the_pinned_one_is_refused(release):
    with pytest.raises(ChorddError, match=r"cannot fetch DPF.*install the package dpf-source"):
        dpf.find_dpf()
    release("distrho/DistrhoPlugin.hpp")
    with pytest.raises(ChorddError, match="is not the DPF that chordd expects"):
        dpf.find_dpf()


def test_its_sources_travel_in_the_wheel(tmp_path):
    root = Path(__file__).parents[2]
    for name in ("symbolic", "analysis", "daemon", "systemd"):
        (tmp_path / name).mkdir()
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(root / name, tmp_path)
    shutil.copytree(root / "plugin", tmp_path / "plugin")
    command = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation", "."]
    subprocess.run(command, cwd=tmp_path, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = set(wheel.namelist())
    assert names >= {f"chordd/plugin/{path.name}" for path in (root / "plugin").iterdir() if path.is_file()}
