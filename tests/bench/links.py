"""What the elements of a real link add to the time of its cable."""

from measure import CONFIGS, duration, runs, show

TAPPED = (
    '--set=loop=({cable="binder-25"; length=200;},'
    ' {tap=({cable="awg26"; length=12;}); on=(3);},'
    ' {cable="binder-25"; length=100; continues=true;})'
)


def tap() -> None:
    words = [CONFIGS / "binder.cfg", "--write=losses", "--quiet"]
    plain, tapped = runs(words, [*words, TAPPED])
    added = f"{100 * (tapped.seconds / plain.seconds - 1):+.0f}%"
    show(
        "A tap on one pair of 300 m of 25-pair binder",
        ["Without", "With", "Change"],
        [[duration(plain.seconds), duration(tapped.seconds), added]],
    )
