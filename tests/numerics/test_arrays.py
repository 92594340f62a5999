import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import ordplot as op
from ordplot.numerics import arrays
from ordplot.remedies import Message, Option, message_of
from tests.support import noise

V2, V1 = "sys/fs/cgroup/memory.max", "sys/fs/cgroup/memory/memory.limit_in_bytes"


@pytest.fixture
def machine(monkeypatch, tmp_path):
    """Pretend to have some bytes free, and a container's files."""

    def pretend(free, files):
        monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=free))
        monkeypatch.setattr(arrays, "Path", lambda name: tmp_path / Path(name).relative_to("/"))
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return pretend


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8e9),
        ({V2: "max\n"}, 8e9),
        ({V2: "1000000000\n"}, 1e9),
        ({V1: "1000000000\n"}, 1e9),
        ({V1: "9223372036854771712\n"}, 8e9),
    ],
)
def test_memory_is_the_lesser_of_what_is_free_and_the_containers_limit(machine, files, expected):
    machine(8e9, files)
    assert arrays.available_memory() == expected


def test_a_job_that_would_not_fit_is_refused_with_a_remedy(machine):
    machine(1e8, {})
    d = op.distances(noise(8000, 2))  # 32 million pairs of 8 bytes
    with pytest.raises(op.InputError, match=r"about 0\.3 GB .* 0\.1 GB are free.*landmarks="):
        d.condensed()


def test_a_job_that_just_fits_is_allowed(machine):
    machine(1e9, {})
    arrays.require_memory(1e9, "It", "")
    with pytest.raises(op.InputError):
        arrays.require_memory(1e9 + 1, "It", "")


@pytest.mark.parametrize(
    ("entry", "mount", "limit", "usage", "cache"),
    [
        ("0::", "sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
        (
            "4:memory:",
            "sys/fs/cgroup/memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_inactive_file",
        ),
    ],
)
def test_the_tightest_group_above_counts_less_what_it_uses(
    machine, entry, mount, limit, usage, cache
):
    files = {
        "proc/self/cgroup": f"{entry}/job/step\n",
        f"{mount}/job/step/{limit}": "4000\n",
        f"{mount}/job/{limit}": "5000\n",
        f"{mount}/job/{usage}": "3000\n",
        f"{mount}/job/memory.stat": f"anon 2500\n{cache} 500\n",
    }
    machine(8e9, files)
    assert arrays.available_memory() == 2500


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces it")
def test_ulimit_counts_less_what_is_mapped(machine, monkeypatch):
    import resource

    machine(8e9, {})
    limits = {resource.RLIMIT_AS: (psutil.Process().memory_info().vms + 10**9, -1)}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: limits.get(kind, (-1, -1)))
    assert arrays.available_memory() == pytest.approx(1e9, rel=0.1)


def test_a_refusal_for_memory_keeps_its_remedies(machine):
    machine(1e8, {})
    with pytest.raises(op.InputError) as caught:
        arrays.require_memory(1e9, "This", Message("Give ", Option("n_axes"), "."))
    assert message_of(caught.value).remedies == [Option("n_axes")]
