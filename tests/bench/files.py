"""Touchstone files beside scikit-rf."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import peers
import skrf
from measure import ROOT, best_time, duration, ratio, show


def touchstone() -> None:
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as name:
        theirs, ours = Path(name) / "theirs.s16p", Path(name) / "ours.s16p"
        network = peers.network(peers.random_s(10000, 16))
        write = best_time(lambda: network.write_touchstone(theirs, form="ri"), fewest=2)
        read = best_time(lambda: skrf.Network(str(theirs)), fewest=2)
        found = json.loads(subprocess.check_output([ROOT / "build/bench/touchstone", theirs, ours]))
        np.testing.assert_array_equal(skrf.Network(str(ours)).s, network.s)
    show(
        "A 16-port, 10,000-point Touchstone file, one thread; scikit-rf reads ours back exactly",
        ["", "Twistline", "scikit-rf"],
        [
            [job, duration(found[job]), ratio(peer, found[job])]
            for job, peer in (("read", read), ("write", write))
        ],
    )
