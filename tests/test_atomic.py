import subprocess
import sys

import pytest

from hsip_desktop.atomic import atomic_write
from hsip_desktop.errors import FileError
from hsip_desktop.project.storage import load, save
from tests.builders import michigan

SAVE_ANOTHER = (
    "import sys, hsip_desktop as hsip; project = hsip.open_sample('michigan-80')\n{}\nhsip.save(project, sys.argv[1])"
)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits and users")


@pytest.fixture
def path(tmp_path):
    save(michigan(), tmp_path / "plan.hsip")
    return tmp_path / "plan.hsip"


def save_another(path, preparation):
    command = [sys.executable, "-B", "-c", SAVE_ANOTHER.format(preparation), str(path)]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_kill_during_a_save_leaves_the_earlier_file_whole(path):
    ended = save_another(path, "import os; os.fsync = lambda _: os.kill(os.getpid(), 9)")
    assert ended.returncode != 0 and not ended.stderr
    assert load(path) == michigan()


@linux_only
def test_a_disk_that_fills_leaves_the_earlier_file_whole_and_no_draft(path):
    ended = save_another(path, "hsip.save; import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert "Any earlier file is unchanged" in ended.stderr
    assert load(path) == michigan() and list(path.parent.iterdir()) == [path]


@linux_only
def test_a_read_only_folder_is_a_clear_error(path):
    path.chmod(0o666)
    path.parent.chmod(0o555)
    ended = save_another(path, "hsip.save; import os; os.geteuid() or os.setuid(65534)")  # root may write anywhere
    path.parent.chmod(0o755)
    assert "the file or its folder is read-only" in ended.stderr
    assert load(path) == michigan()


def test_a_read_only_file_is_not_replaced(path):
    path.chmod(0o444)
    with pytest.raises(FileError, match="read-only"), atomic_write(path) as file:
        file.write(b"other")
    assert load(path) == michigan()
