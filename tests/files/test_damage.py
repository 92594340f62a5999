"""Whatever befalls a file, reading it gives a result or an InputError."""

import bz2
import gzip
import lzma
import random
import re
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ordplot as op
from tests.files import binaries, books, texts

ROUNDS = 40
ABSURD = [b"0", b"-1", b"99999999999", b"9" * 30, b"9" * 5000, b"1e999", b"nan", b"", "²".encode()]
VALUES = np.array([[5, 0, 1], [0, 4, 2], [2, 2, 7], [1, 6, 0]])
ROWS, COLUMNS = ["ash", "elm", "fir", "oak"], ["Aa", "Bb", "Cc"]
DISTANCES = abs(VALUES[:, :1] - VALUES[:, 0]) + 0.5 - np.eye(4) / 2
ORDINATION = (
    b"Eigvals\t2\n3.0\t1.0\n\nProportion explained\t2\n0.75\t0.25\n\nSpecies\t0\t0\n\n"
    b"Site\t3\t2\na\t1.0\t0.5\nb\t-1.0\t0.5\nc\t0.0\t-1.0\n\n"
    b"Biplot\t0\t0\n\nSite constraints\t0\t0\n"
)


def cut(content, rng):
    return content[: rng.randrange(len(content))]


def flipped(content, rng):
    changed = bytearray(content)
    filled = [at for at, byte in enumerate(content) if 0 < byte < 255] or [0]
    for at in rng.choices(filled, k=rng.randint(1, 3)):
        changed[at] ^= 1 << rng.randrange(8)
    return bytes(changed)


def lines_changed(content, rng):
    lines = content.splitlines(keepends=True)
    at = rng.randrange(len(lines))
    lines[at : at + rng.randint(1, 3)] = [lines[at]] * rng.choice([0, 0, 2, 5])
    return b"".join(lines)


def absurd_number(content, rng):
    if not (numbers := list(re.finditer(rb"\d+", content))):
        return content
    start, end = rng.choice(numbers).span()
    return content[:start] + rng.choice(ABSURD) + content[end:]


def absurd_bytes(content, rng):
    at = rng.randrange(len(content))
    return content[:at] + b"\xff\xff\xff\x7f" + content[at + 4 :]


def damaged(content, rng):
    """An archive's checksums would stop most damage, so its members are damaged too."""
    harm = rng.choice([cut, flipped, lines_changed, absurd_number, absurd_bytes])
    if content.startswith(b"PK") and rng.random() < 0.8:
        parts = books.unzipped(content)
        name = rng.choice([name for name in parts if parts[name] and "theme" not in name])
        return books.zipped(parts | {name: harm(parts[name], rng)})
    return harm(content, rng)


def samples():
    files = {name: write(VALUES, ROWS, COLUMNS).encode() for name, write in texts.TABLES.items()}
    files |= {name: write(DISTANCES, ROWS).encode() for name, write in texts.MATRICES.items()}
    files["gzip"] = gzip.compress(files["CSV"], mtime=0)
    files |= {"bzip2": bz2.compress(files["CSV"]), "xz": lzma.compress(files["CSV"])}
    files["R's dist"] = (Path(__file__).parent / "matrices/printed/dist.txt").read_bytes()
    files["ordination"] = ORDINATION
    files["PLINK"] = b"#FID\tIID\tPC1\tPC2\n1\ta\t0.5\t-0.1\n1\tb\t0.2\t0.3\n2\tc\t-0.7\t0.1\n"
    files["Qualtrics"] = (
        b'Q1,Q2\nAge?,Size?\n"{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"\n31,2\n45,7\n'
    )
    files["distances.qza"] = binaries.artifact(
        "DistanceMatrix", "distance-matrix.tsv", files["square"]
    )
    cells = books.cells_of(
        [["site", *COLUMNS], *([r, *v] for r, v in zip(ROWS, VALUES.tolist(), strict=True))]
    )
    return files | {kind: write(cells) for kind, write in books.WRITERS.items()}


SAMPLES = samples()


def read_damaged(content, seed):
    Path("damaged").write_bytes(damaged(content, random.Random(seed)))
    for read in (op.read_table, op.read_dissimilarity, op.read_ordination):
        with suppress(op.InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", op.OrdinationWarning)
            read("damaged")


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_is_read_or_refused(kind):
    for seed in range(ROUNDS):
        read_damaged(SAMPLES[kind], f"{kind} {seed}")


@pytest.mark.parametrize("kind", binaries.WRITERS)
def test_a_damaged_binary_file_is_read_or_refused(kind):
    content = binaries.WRITERS[kind](pd.DataFrame(VALUES, ROWS, COLUMNS, float))
    Path("whole").write_bytes(content)
    np.testing.assert_array_equal(op.read_table("whole"), VALUES)
    for seed in range(ROUNDS // 2):
        read_damaged(content, f"{kind} {seed}")


@pytest.mark.parametrize(
    ("read", "content"),
    [(op.read_ordination, "Eigvals\t{}\n1\n"), (op.read_dissimilarity, "{}\nA 0 1\nB 1 0\nC 1\n")],
)
def test_a_count_too_long_for_an_int_is_refused(saved, read, content):
    with pytest.raises(op.InputError):
        read(saved(content.format("9" * 5000)))


@pytest.mark.parametrize("write", [binaries.h5ad, binaries.biom])
def test_an_hdf5_heap_with_an_entry_of_no_length_is_refused(table, write):
    content = write(pd.DataFrame(VALUES, ROWS, COLUMNS, float))
    at = content.index(b"GCOL") + 16
    with pytest.raises(op.InputError, match="heap of its text"):
        table(content[:at] + bytes(16) + content[at + 16 :])


@pytest.mark.parametrize("write", [binaries.h5ad, binaries.biom])
def test_hdf5_text_of_an_unknown_type_is_refused(table, write):
    content = write(pd.DataFrame(VALUES, ROWS, COLUMNS, float))
    with pytest.raises(op.InputError, match="ragged values"):
        table(content.replace(b"\x19\x01\x01\x00\x10", b"\x19\x09\x01\x00\x10"))
