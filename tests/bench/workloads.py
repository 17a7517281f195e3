"""Whole processes: the four workloads beside `direct` and the peers, and how cost grows."""

from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import peers
from measure import CONFIGS, ROOT, Cost, duration, figure, ratio, runs, show

STUDY = [ROOT / f"configs/dual-slope{part}.cfg" for part in ("", "-random", "-twist", "-geometry")]
LOSSES = ["--write=losses", "--quiet"]

# Conductors, sections, tones, metres, and the metres of the sample that `direct` is timed on
WORKLOADS = {
    "quad": (4, 20000, 4053, 100, 100),
    "cat5e": (8, 71430, 1001, 100, 10),
    "binder": (25, 3912, 2005, 300, 15),
}


def peer_step(make: peers.Maker, wires: int) -> float:
    """Seconds for a step, with the tones shared between two processes at their best rates."""
    with ProcessPoolExecutor(2) as pool:
        rounds = [list(pool.map(peers.step_time, repeat(make, 2), repeat(wires))) for _ in range(3)]
    return min(min(times) for times in rounds) / 2


def direct_time(config: object, metres: float, sample: float) -> float:
    """Where the whole would take minutes, it is scaled from a sample and from next to nothing."""
    words = [config, *LOSSES, "--engine=direct"]
    if sample == metres:
        return runs(words, repeats=2)[0].seconds
    part, none = runs(*([*words, f"--set=loop.0.length={n}"] for n in (sample, 0.001)), repeats=2)
    return none.seconds + (part.seconds - none.seconds) * metres / sample


def workloads() -> None:
    rows = []
    for name, (wires, sections, tones, metres, sample) in WORKLOADS.items():
        config = CONFIGS / f"{name}.cfg"
        (auto,) = runs([config, *LOSSES], repeats=15 if name == "quad" else 4)
        others = [direct_time(config, metres, sample)]
        others += [
            peer_step(make, wires) * sections * tones
            for make in (peers.numpy_call, peers.skrf_call)
        ]
        rows.append(
            [
                name,
                duration(auto.seconds),
                f"{auto.megabytes:.0f} MB",
                *(ratio(t, auto.seconds) for t in others),
            ]
        )
    (bare,) = runs([CONFIGS / "binder.cfg", "--write=none", "--quiet"])
    rows.append(
        [
            "binder, without the CSV",
            duration(bare.seconds),
            f"{bare.megabytes:.0f} MB",
            *(ratio(t, bare.seconds) for t in others),
        ]
    )
    show(
        "Whole processes on two cores. Peers are timed on one step of ready-made matrices and"
        " scaled; `direct` is timed on 10 m of cat5e and 15 m of binder, and scaled",
        ["Workload", "auto", "Peak memory", "direct", "NumPy", "scikit-rf"],
        rows,
    )


def study() -> None:
    costs = runs(*([config, *LOSSES] for config in STUDY), repeats=1)
    rows = [
        [config.name, duration(cost.seconds)] for config, cost in zip(STUDY, costs, strict=True)
    ]
    total = sum(cost.seconds for cost in costs)
    show("The dual-slope study", ["Config", "auto"], [*rows, ["all four", duration(total)]])


def growth_row(name: str, small: Cost, large: Cost) -> list[str]:
    return [
        name,
        f"{duration(small.seconds)} → {duration(large.seconds)}",
        ratio(large.seconds, small.seconds),
        f"{small.megabytes:.0f} → {large.megabytes:.0f} MB",
    ]


def scaling() -> None:
    quad = [CONFIGS / "quad.cfg", *LOSSES]
    band = [
        *quad,
        "--set=sweep.start=2MHz",
        "--set=sweep.stop=212MHz",
        "--set=sweep.spacing=linear",
    ]
    pairs = {
        "100 m → 1 km": (quad, [*quad, "--set=loop.0.length=1km"]),
        "1 km → 10 km": ([*quad, "--set=loop.0.length=1km"], [*quad, "--set=loop.0.length=10km"]),
        "4,000 → 40,000 tones": (
            [*band, "--set=sweep.points=4000"],
            [*band, "--set=sweep.points=40000"],
        ),
        "40,000 → 400,000 tones": (
            [*band, "--set=sweep.points=40000"],
            [*band, "--set=sweep.points=400000"],
        ),
        "10 → 100 realisations": (
            [*quad, "--set=realisations=10"],
            [*quad, "--set=realisations=100"],
        ),
    }
    show(
        "How the quad's cost grows",
        ["Change", "Time", "Ratio", "Peak memory"],
        [growth_row(n, *runs(*p)) for n, p in pairs.items()],
    )

    shapes: dict[str, list[object]] = {
        "1 tone, 2 km": ["--set=sweep.frequencies=(1e8)", "--set=loop.0.length=2km"],
        "16 tones, 500 m": [*band[3:], "--set=sweep.points=16", "--set=loop.0.length=500"],
        "24 tones, 500 m": [*band[3:], "--set=sweep.points=24", "--set=loop.0.length=500"],
        "200,000 tones, 3 cm": [*band[3:], "--set=sweep.points=200000", "--set=loop.0.length=0.03"],
        "64 tones, 1 m": [*band[3:], "--set=sweep.points=64", "--set=loop.0.length=1"],
        "2,000 realisations of 1 m": [
            *band[3:],
            "--set=sweep.points=16",
            "--set=loop.0.length=1",
            "--set=realisations=2000",
        ],
    }
    rows = []
    for name, words in shapes.items():
        ways = ("--engine=auto", "--engine=direct", "--threads=1")
        auto, direct, single = runs(*([*quad, *words, way] for way in ways), repeats=5)
        rows.append(
            [
                name,
                duration(auto.seconds),
                ratio(direct.seconds, auto.seconds),
                f"{figure(single.seconds / auto.seconds)}×",
            ]
        )
    show("Jobs of awkward shapes", ["Job", "auto", "direct", "One thread"], rows)


def constructions() -> None:
    names = ["cat5e", "cat5e-utp", "cat5e-patch", "cat6-utp", "cat6a-futp", "cat7-sftp"]
    words = [CONFIGS / "cat5e.cfg", *LOSSES]
    costs = runs(*([*words, f"--set=loop.0.cable={name}"] for name in names), repeats=2)
    rows = [
        [name, duration(cost.seconds), ratio(cost.seconds, costs[0].seconds)]
        for name, cost in zip(names, costs, strict=True)
    ]
    show("100 m of each four-pair cable, set-up included", ["Cable", "Time", "Of cat5e's"], rows)
