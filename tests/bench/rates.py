"""DSL rates, beside simulating the binder that they are for."""

import json
import subprocess

from measure import ROOT, duration, show

BINDER = 'loop = ({ cable = "binder-25"; length = "300 m"; }); dsl = { profile = "gfast-106"; };'


def rates() -> None:
    found = json.loads(subprocess.check_output([ROOT / "build/bench/rates", BINDER]))
    shares = [f"{found[kind] / found['binder']:.1%}" for kind in ("linear", "thp")]
    show(
        "What rates add to 300 m of `binder-25` on `gfast-106`, by CPU time (aim: at most 25%)",
        ["The binder", "`linear`", "`thp`"],
        [[duration(found["binder"]), *shares]],
    )
