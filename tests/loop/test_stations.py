"""Stations: their impedances and losses, and what a run says of them."""

import ctypes
import itertools
import re

import nodal
import numpy as np
import oracle
import pytest
from harness import BACKENDS, PROGRAM, ROOT, SANITIZED, settings, snapshot, twistline
from numpy.testing import assert_allclose
from random_loops import FREQUENCIES, Maker

LOAD = "10 kohm || 30 pF || (80 uH + 2 ohm)"
in_memory = pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")


def at(name, **more):
    return {"station": name, **more}


def bus(loop, frequencies=FREQUENCIES, **more):
    return {"sweep": {"frequencies": frequencies}, "loop": loop, **more}


def simulated(config, engine="auto", realisation=0):
    """The columns of stations.csv through the C API, which keeps all their digits."""
    library = ctypes.CDLL(next(PROGRAM.parent.glob("libtwistline.so.*")))
    library.twl_result_stations.restype = ctypes.c_char_p
    scenario, options, result = (ctypes.c_void_p() for _ in range(3))
    size, out = ctypes.c_size_t, ctypes.byref
    assert library.twl_scenario_parse(settings(config).encode(), None, out(scenario), None) == 0
    assert library.twl_options_new(out(options), None) == 0
    for name, value in ((b"engine", engine.encode()), (b"threads", b"1")):
        assert library.twl_options_set(options, name, value, None) == 0
    status = library.twl_simulate(scenario, size(0), size(realisation), options, out(result), None)
    assert status == 0
    columns = {}
    while library.twl_result_stations(result, size(len(columns)), None):
        values = np.zeros(len(config["sweep"]["frequencies"]))
        name = library.twl_result_stations(result, size(len(columns)), values.ctypes)
        columns[name.decode()] = values
    library.twl_result_free(result)
    library.twl_options_free(options)
    library.twl_scenario_free(scenario)
    return columns


def by_impedance_matrix(circuit):
    z = abs(circuit.stations_z())
    return z.diagonal(), z / z.diagonal()


def by_loaded_sources(circuit):
    """The same for stations that may be cut off or shorted. 100 ohm across the source changes no
    ratio of voltages, and shows an open as 100 ohm."""
    ports = [*map(nodal.differential, circuit.stations.values())]
    loads = circuit.end_loads()
    z = np.array([circuit.impedances(ports, [*loads, (p, 100)])[:, k] for k, p in enumerate(ports)])
    own = z.diagonal()
    cut_off, shorted = abs(own - 100) < 1e-9, abs(own) < 1e-10
    with np.errstate(all="ignore"):
        ratios = np.where(shorted | np.not_equal.outer(cut_off, cut_off), 0, abs(z.T / own))
        ohms = np.select([cut_off, shorted], [np.inf, 0], abs(100 * own / (100 - own)))
    return ohms, ratios


def check(monkeypatch, method, config, pairs, lone=0, wired=True):
    """Voltage ratios agree within 1e-9, and impedances within 1e-9 of theirs plus 100 ohm. Between
    two stations that both float, the circuit may leave the ratio open."""
    circuits = [nodal.Circuit(config, f, pairs, lone, wired) for f in FREQUENCIES]
    names = list(circuits[0].stations)
    ohms, ratios = map(np.array, zip(*map(method, circuits), strict=True))
    known = ~(
        np.isinf(ohms)[:, None, :] & np.isinf(ohms)[:, :, None] | np.eye(len(names), dtype=bool)
    )
    for engine, kernel in BACKENDS:
        monkeypatch.setenv("TWISTLINE_ISA", kernel)
        found, losses = simulated(config, engine), np.zeros_like(ratios)
        for (a, fed), (b, seen) in itertools.permutations(enumerate(names), 2):
            losses[:, b, a] = found[f"loss_{seen}_{fed}_db"]
        assert len(found) == len(names) ** 2 and (losses > -np.inf).all()
        assert_allclose(np.transpose([found[f"z_{name}_ohm"] for name in names]), ohms, 1e-9, 1e-7)
        assert_allclose(10 ** (-losses[known] / 20), ratios[known], 1e-9, 1e-9)


def with_stations(rng, elements, pairs, names):
    row = []
    for element in elements:
        if "tap" in element:
            width = len(element.get("on", range(pairs)))
            element = element | {"tap": with_stations(rng, element["tap"], width, names)}
        row.append(element)
    for _ in range(2):
        on = {"on": rng.integers(pairs) + 1} if rng.random() < 0.7 else {}
        row.insert(rng.integers(len(row) + 1), at(next(names), **on))
    return row


@in_memory
@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(k, marks=pytest.mark.long) for k in range(4, 100))]
)
def test_stations_in_a_random_loop_agree_with_nodal_analysis(monkeypatch, tmp_path, seed):
    maker = Maker(seed, tmp_path)
    config, names = maker.config(), (f"s{k}" for k in itertools.count())
    config["loop"] = with_stations(maker.rng, config["loop"], maker.pairs, names)
    check(monkeypatch, by_loaded_sources, config, maker.pairs, maker.lone, maker.wired)


@pytest.mark.parametrize("backend", dict(BACKENDS).items())
@pytest.mark.parametrize("cable", ["awg26", "ethernet-pair"])
def test_stations_that_are_cut_off_or_shorted_have_infinite_losses(run, cable, backend):
    gap = {"series": "1 nF"}
    island = [gap, at("B"), {"cable": cable, "length": 20}, at("C"), gap]
    loop = [at("A"), *island, at("D"), {"shunt": "1 uH"}, {"series": 100}, at("E")]
    found = run(bus(loop, [0]), backend=backend).table("stations")
    finite = {name: value for name, (value,) in found.items() if value != np.inf}
    expected = {"z_A_ohm": 100, "z_D_ohm": 0, "z_E_ohm": 50, "loss_B_C_db": 0, "loss_C_B_db": 0}
    assert finite == {"frequency_hz": 0} | expected


@in_memory
def test_fifty_stations_on_stubs_within_stubs_agree_with_nodal_analysis(monkeypatch):
    rng, names = np.random.default_rng(0), (f"s{k}" for k in itertools.count())
    cable = oracle.random_cable(rng, 1)

    def piece():
        return {"cable": cable, "length": rng.uniform(0.1, 2)}

    def stub(depth):
        inner = [stub(depth - 1), piece()] if depth else []
        return {"tap": [piece(), *inner, at(next(names))], "end": LOAD}

    loop = [part for _ in range(10) for part in (at(next(names)), stub(3), piece())]
    check(
        monkeypatch,
        by_impedance_matrix,
        bus(loop, terminations={"far": {"differential": 135}}),
        1,
        wired=False,
    )


@in_memory
def test_the_loss_between_stations_is_right_at_2000_db():
    cable, f = oracle.random_cable(np.random.default_rng(2), 1), 4e7
    z, y = (value.item() for value in oracle.per_metre(cable, f))
    gamma, z0 = np.sqrt(z * y), np.sqrt(z / y)
    length = 230 / gamma.real
    found = simulated(bus([at("A"), {"cable": cable, "length": length}, at("B")], [f]))
    ratio = np.cosh(gamma * length) + z0 / 100 * np.sinh(gamma * length)
    for column in ("loss_B_A_db", "loss_A_B_db"):
        assert_allclose(found[column], 20 * np.log10(abs(ratio)), 1e-11)
    assert_allclose(found["z_A_ohm"], abs(100 * z0 / (100 + z0)), 1e-11)


def test_stations_change_nothing_else_even_in_a_random_cable(run):
    binder = {"cable": "binder-10", "length": 30}
    plain = run(bus([binder, binder], [1e6, 1e7]))
    watched = run(bus([at("A", on=3), binder, at("B"), binder, at("C", on=3)], [1e6, 1e7]))
    assert_allclose(watched.s(), plain.s(), 0, 1e-12)
    assert not (plain.folder / "stations.csv").exists() and "stations" not in plain.summary


RANDOM = [at("A"), {"cable": "binder-10", "length": 50}, at("B", on=2), at("C")]


@in_memory
def test_the_worst_pair_is_that_of_all_realisations_and_the_file_shows_the_first(run):
    config = bus(RANDOM, [1e6, 1e7], realisations=6)
    each = [simulated(config, realisation=k) for k in range(6)]
    loss, number, column, point = max(
        (round(value, 9), k, name, point)
        for k, found in enumerate(each)
        for name, values in found.items()
        for point, value in enumerate(values)
        if name.startswith("loss")
    )
    results = run(config)
    worst = results.summary["stations"]["worst"]
    assert number > 0 and worst == {
        "from": column.split("_")[2],
        "to": column.split("_")[1],
        "column": column,
        "loss_db": pytest.approx(loss, abs=1e-6),
        "frequency_hz": [1e6, 1e7][point],
        "realisation": number + 1,
    }
    assert f"{worst['from']} to {worst['to']}, with a loss of {loss:.2f} dB" in results.stdout
    written = results.table("stations")
    assert list(written) == ["frequency_hz", *each[0]]
    assert_allclose(list(written.values())[1:], list(each[0].values()), 0, 1e-6)


def test_a_varied_batch_of_stations_is_the_same_in_shards_and_mends_a_lost_file(tmp_path):
    config, whole, parts = tmp_path / "bus.cfg", tmp_path / "whole", tmp_path / "parts"
    vary = [{"key": "loop.1.length", "values": [20, 40]}]
    config.write_text(settings(bus(RANDOM, [1e6, 1e7], realisations=3, vary=vary)))
    words = "run", config, "--write", "losses", "--set", "loop.0.station=door-1", "-o"
    twistline(*words, whole)
    for shard in ("2/2", "1/2"):
        twistline(*words, parts, "--shard", shard)
    twistline(*words, parts)
    assert snapshot(parts) == snapshot(whole)
    (parts / "case-002/stations.csv").unlink()
    twistline(*words, parts)
    assert snapshot(parts) == snapshot(whole)
    assert b",loss_C_door-1_db," in snapshot(parts)["case-002/stations.csv"]


@pytest.mark.parametrize(
    "loop, message",
    [
        *(([at(name)], "name is 1 to 20 letters") for name in ("", "a_b", "<b>", "-a", "a" * 21)),
        ([at("A"), {"tap": [at("A")]}], 'loop.0 is already the station "A"'),
        ([at("A", on=[1, 2])], "a station is on one pair, not 2"),
        ([at("A", on=2)], "there is no pair 2"),
        ([at(f"s{k}") for k in range(101)], "too many stations; the limit is 100"),
    ],
)
def test_a_bad_station_is_refused(run, loop, message):
    assert message in run(bus(loop), status=2).stderr


def loss_limit(constant):
    line = {"quantity": "loss", "start": "1 MHz", "stop": "10 MHz", "constant": constant}
    return {"title": "Ours", "lines": [line, line | {"quantity": "il", "constant": 99}]}


@pytest.mark.parametrize("realisations", [1, 2])
@pytest.mark.parametrize("constant, status", [(13, 0), (10, 3)])
def test_a_loss_limit_is_judged_between_all_stations(run, realisations, constant, status):
    """From C to A the divider is 100 of 400 ohm, and every other pair loses under 10 dB."""
    loop = [at("A"), {"series": 100}, at("B"), {"series": 200}, at("C")]
    more = {"terminations": {"far": {"differential": 200}}, "realisations": realisations}
    config = bus(loop, [1e6, 1e7], limits=loss_limit(constant), **more)
    results = run(config, status=status, write="report")
    found = results.summary["limits"]["margins"]["loss"]
    assert found["margin"] == pytest.approx(constant - 20 * np.log10(4), abs=1e-9)
    assert (found["column"], found["driven_from"]) == ("loss_A_C_db", "station")
    assert found["share_beyond"] == pytest.approx(1 / 6 if status else 0)
    assert "station C to A" in results.stdout
    script = (results.folder / "plots/loss.gp").read_text()
    assert "\n10 12.041\n" in script and '"C to A"' in script and '"limit"' in script


@pytest.mark.parametrize("stations", [[], [at("A")]])
def test_a_loss_limit_is_not_checked_without_two_stations(run, stations):
    config = bus([{"series": 1}, *stations], [1e6, 1e7], limits=loss_limit(1))
    limits = run(config, status=3).summary["limits"]
    assert limits["verdict"] == "incomplete"
    assert [part["reason"] for part in limits["not_checked"]] == ["loss needs two stations"]


def test_the_shipped_bus_has_eight_loads_between_two_ends(run):
    """With cables of no length, a station sees the eight loads and both ends at once."""
    text = re.sub(r'length = "[^"]*"', "length = 0", (ROOT / "configs/t1s-bus.cfg").read_text())
    found = run(text).table("stations")
    s = 2j * np.pi * found["frequency_hz"]
    z = 1 / (8 * (1e-4 + 3e-11 * s + 1 / (8e-5 * s)) + 2 / (100 + 1 / (2.2e-7 * s)))
    assert_allclose([found[f"z_{name}_ohm"] for name in "ABCDEFGH"], [abs(z)] * 8, 0, 1e-6)
