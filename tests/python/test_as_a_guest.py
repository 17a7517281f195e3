"""The package among Python's threads, processes, signals and pickles."""

import copy
import gc
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import twistline as tl
from harness import ROOT, config
from numpy.testing import assert_allclose, assert_array_equal

SWEEP = {"start": 1e6, "stop": 1e8, "points": 50}
QUAD = config("quad-dual-slope", 10, SWEEP)
ENDLESS = config("quad-dual-slope", "1000 km", SWEEP)
AIM = {"adjust": [{"key": "loop.0.length", "min": 9e5, "max": 1e6}]}
AIM["targets"] = [{"quantity": "il", "frequency": 1e8, "value": 1}]
RESISTOR = {
    "sweep": {"frequencies": [1e6, 2e6]},
    "loop": [{"series": 200}],
    "limits": {"lines": [{"quantity": "il", "start": 1e6, "stop": 2e6, "constant": 10}]},
}


def python(folder, script):
    (folder / "script.py").write_text(script)
    path = {"PYTHONPATH": str(Path(tl.__file__).parents[1])}
    words = [sys.executable, "script.py"]
    return subprocess.Popen(words, cwd=folder, env=os.environ | path, stdout=subprocess.PIPE)


def finish(process):
    try:
        assert process.wait(120) == 0
    finally:
        process.kill()


def test_arrays_outlive_their_result():
    result = tl.simulate(QUAD)
    kept = [result.frequencies, result.s[:, 2], result.wires.s, result.losses["il_1_db"]]
    copies, unread = copy.deepcopy(kept), result.losses
    del result
    gc.collect()
    others = [tl.simulate(QUAD, {"loop.0.length": 3}) for _ in range(4)]
    for array, same in zip(kept, copies, strict=True):
        assert_array_equal(array, same)
    assert_allclose(unread["fext_1_2_db"], -20 * np.log10(abs(kept[1][:, 1])))
    assert not np.any(others[0].s[:, 2] == kept[1])


@pytest.mark.parametrize(
    "call",
    [
        "simulate(ENDLESS)",
        "batch(ENDLESS, {'realisations': 100})",
        "run(ENDLESS, 'out')",
        "tune(ENDLESS, {'tune': AIM})",
        "simulate(ENDLESS, {'vary': [dict(key='seed', start=1, stop=999999, step=1)]})",
    ],
)
def test_ctrl_c_stops_a_run_and_the_next_one_works(tmp_path, call):
    script = f"""
import os, signal, threading, twistline
ENDLESS, AIM = {ENDLESS}, {AIM}
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    twistline.{call}
except KeyboardInterrupt:
    raise SystemExit(twistline.simulate({RESISTOR}).verdict != "pass")
raise SystemExit(1)
"""
    finish(python(tmp_path, script))


def test_no_signal_is_lost_wherever_in_a_small_call_it_lands():
    def interrupt(*_):
        raise KeyboardInterrupt

    def work_past(seconds):
        signal.setitimer(signal.ITIMER_REAL, seconds)
        while signal.getitimer(signal.ITIMER_REAL)[0]:
            tl.simulate(RESISTOR)
        for _ in range(100):
            tl.simulate(RESISTOR)

    gc.collect()  # the finalisers of what other tests left would swallow it
    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        for step in range(300):
            with pytest.raises(KeyboardInterrupt):
                work_past(1e-4 + 7e-6 * step)
    finally:
        signal.signal(signal.SIGALRM, before)


def test_progress_rises_to_one_and_what_it_raises_ends_the_run():
    seen = []
    tl.simulate(QUAD, progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        tl.simulate(ENDLESS, progress=lambda fraction: 1 / 0)


def test_python_goes_on_while_the_library_works(tmp_path):
    """The library waits for a config that only this thread can write."""
    script = """
import os, threading, twistline
os.mkfifo("late.cfg")
found = []
thread = threading.Thread(target=lambda: found.append(twistline.simulate("late.cfg")))
thread.start()
with open("late.cfg", "w") as pipe:
    pipe.write("sweep = { frequencies = (1); }; loop = ({ series = 200; });")
thread.join()
assert abs(found[0].s[0, 1, 0] - 0.5) < 1e-12
"""
    finish(python(tmp_path, script))


def test_threads_get_the_results_of_one_thread_and_may_share_a_result():
    def work(seed):
        np.linalg.inv(np.eye(99) + seed)
        return tl.simulate(
            QUAD, {"seed": seed, "loop.0.length": 0.3}, engine=("auto", "lapack")[seed % 2]
        ).s

    shared = tl.simulate(QUAD)
    with ThreadPoolExecutor(6) as pool:
        assert_array_equal(list(pool.map(work, range(12))), [work(seed) for seed in range(12)])
        assert len(set(pool.map(lambda _: pickle.loads(pickle.dumps(shared))._text, range(6)))) == 1


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes_after_both_have_used_their_threads(tmp_path, method):
    script = f"""
import multiprocessing, numpy as np, twistline
def work(seed):
    np.linalg.inv(np.eye(300) + seed)
    twistline.rlcg("ethernet-pair", 1e6)
    return twistline.simulate({QUAD}, {{"seed": seed}}, threads=2)
if __name__ == "__main__":
    here = [work(seed) for seed in range(3)]
    with multiprocessing.get_context("{method}").Pool(2) as pool:
        for one, there in zip(here, pool.map(work, range(3)), strict=True):
            assert np.array_equal(one.s, there.s) and one.summary == there.summary
        try:
            pool.apply(twistline.simulate, ("missing.cfg",))
        except twistline.InputError as error:
            raise SystemExit("missing.cfg" not in str(error) or work(0).fits != here[0].fits)
    raise SystemExit(1)
"""
    finish(python(tmp_path, script))


def every_kind():
    aim = {"adjust": [{"key": "loop.0.series", "min": 1, "max": 300}]}
    aim["targets"] = [{"quantity": "il", "frequency": 1e6, "value": 6.0206, "tolerance": 1e-5}]
    return {
        "batch": tl.batch(RESISTOR, {"vary": [{"key": "loop.0.series", "values": [200]}]}),
        "rlcg": tl.rlcg({"model": "matrix", "L": [[5e-7]], "C": [[5e-11]]}, [1e6]),
        "tuning": tl.tune(RESISTOR, {"tune": aim}),
        "traces": tl.tdr(RESISTOR, rise="1 us"),
        "cable": tl.Cable('model = "matrix"; L = ((5e-7)); C = ((5e-11));'),
    }


@pytest.mark.parametrize("stored", [False, True], ids=["new", "stored"])
def test_a_pickle_opens_whole(stored):
    """The stored one is every_kind() from the first release of the package. Never make it again."""
    path = ROOT / "tests/data/results.pickle"
    found = pickle.loads(path.read_bytes() if stored else pickle.dumps(every_kind()))
    (result,) = copy.deepcopy(found["batch"])
    assert result.varied == {"loop.0.series": 200} and result.wires is None
    assert_allclose(result.s, 0.5)
    assert_allclose(result.tables["losses-reverse"]["il_1_db"], 20 * np.log10(2))
    assert result.margins == {"il": pytest.approx(10 - 20 * np.log10(2))}
    assert "Produced by GNUPLOT" in result._repr_html_() and "PASS" in str(result)
    assert repr(result) == "<twistline.Result: 1 pair, 2 frequencies to 2 MHz>"
    assert_allclose(tl.cascade(result.pairs, result.pairs).s[:, 1, 0], 1 / 3)
    assert_allclose([found["rlcg"].impedance, tl.rlcg(found["cable"], [1]).impedance], 100)
    assert found["tuning"].values == {"loop.0.series": pytest.approx(200, abs=1e-3)}
    assert found["traces"].columns["z_1_ohm"][-1] == pytest.approx(300, rel=1e-3)
    assert "Produced by GNUPLOT" in found["traces"].page
