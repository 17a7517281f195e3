"""Runs `twistline tune` and reads what it found."""

import json

from harness import Results, settings, twistline

LENGTH = "loop.0.length"


def adjust(*keys):
    return [{"key": key, "min": least, "max": most} for key, least, most in keys]


class Tuned(Results):
    @property
    def tuned(self):
        return json.loads((self.folder / "tune.json").read_text())

    @property
    def values(self):
        return [found["value"] for found in self.tuned["values"].values()]

    @property
    def uncertainties(self):
        return [found["uncertainty"] for found in self.tuned["values"].values()]


def tune(folder, config, *flags, write="losses", **options):
    (folder / "test.cfg").write_text(settings(config))
    words = "tune", "test.cfg", "-o", "tuned", "--write", write, *flags
    return Tuned(folder / "tuned", twistline(*words, cwd=folder, **options))
