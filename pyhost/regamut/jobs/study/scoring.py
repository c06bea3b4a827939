"""From observers' result files to scores, hit rates and a page."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from regamut.errors import InputError
from regamut.jobs.study.files import Key, Result, count_wins, read_key, read_result
from regamut.metrics.scores import SCORES
from regamut.metrics.thurstone import best_hit_rate, case_v, hit_rate, judged_every_pair
from regamut.pages.pictures import png_uri
from regamut.pages.plots import INK, figure_png, interval_plot, new_figure
from regamut.pages.writing import json_text, page_files, render_page, write_files
from regamut.pixels import Floats

FORMAT, FORMAT_VERSION = "regamut-study-scores", 1
SIMULATED = "These choices were simulated. No person made them."


def score_study(
    key_path: Path, paths: Sequence[Path], output: Path, *, overwrite: bool = False
) -> dict[str, Any]:
    """Writes the page `output` and its .json, and returns the same figures."""
    key = read_key(key_path)
    results = [read_result(path, key) for path in paths]
    scores = _scores(key, results)
    outputs = page_files(output, (".json",), [key_path, *paths], overwrite)
    write_files(outputs, [_page(key, scores), json_text(scores)], overwrite)
    return scores


def _scores(key: Key, given: Sequence[Result]) -> dict[str, Any]:
    simulated = [result.path for result in given if result.simulated]
    if simulated and len(simulated) < len(given):
        raise InputError(f"{simulated[0]} is simulated and other results are not; score the two kinds apart")
    # An observer who saves as they go leaves several files of one session. The longest is the latest.
    sessions = {result.session: result for result in sorted(given, key=lambda result: len(result.choices))}
    results = [result for result in sessions.values() if result.choices]
    wins = count_wins(key, results)
    if not judged_every_pair(wins.sum(axis=0)):
        raise InputError("some candidates have never been compared; add the result of a finished session")
    names = list(key.candidates.values())
    order = np.argsort(-case_v(wins.sum(axis=0)).scores, kind="stable").tolist()
    rates = {
        metric: hit_rate(wins, np.array([scene.errors[metric] for scene in key.scenes]))
        for metric in key.scenes[0].errors
        if all(metric in scene.errors for scene in key.scenes)
    }
    return {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "study": key.study,
        "simulated": bool(simulated),
        "observers": len(results),
        "choices": int(wins.sum()),
        "candidates": _scaled(names, order, wins.sum(axis=0)),
        "scenes": [
            {"name": scene.name, "candidates": _scaled(names, order, own) if judged_every_pair(own) else []}
            for scene, own in zip(key.scenes, wins, strict=True)
        ],
        "hit_rates": dict(sorted(rates.items(), key=lambda entry: -entry[1])),
        "best_hit_rate": best_hit_rate(wins),
        "notes": [SIMULATED] * bool(simulated) + _cautions(key, results, len(given) - len(sessions)),
    }


def _scaled(names: Sequence[str], order: Sequence[int], wins: Floats) -> list[dict[str, Any]]:
    scale, chosen = case_v(wins), wins.sum(axis=1) / (wins + wins.T).sum(axis=1)
    return [
        {
            "name": names[place],
            "score": float(scale.scores[place]),
            "margin": float(scale.margins[place]),
            "chosen": float(chosen[place]),
        }
        for place in order
    ]


def _cautions(key: Key, results: Sequence[Result], superseded: int) -> list[str]:
    groups = {
        "Did not finish": [result.observer for result in results if len(result.choices) < key.trials],
        "Used a display that cannot show all the colours": [r.observer for r in results if not r.fit_display],
        "Took the test more than once, and counted each time": [
            name for name, count in Counter(result.observer for result in results).items() if count > 1
        ],
    }
    notes = [f"{what}: {', '.join(sorted(who))}." for what, who in groups.items() if who]
    return notes + [f"Files left out as copies or earlier saves of a session: {superseded}."] * bool(
        superseded
    )


def _page(key: Key, scores: dict[str, Any]) -> str:
    entries = scores["candidates"]
    figure = new_figure(7.5, 1.1 + 0.42 * len(entries))
    values, margins = (np.array([entry[part] for entry in entries]) for part in ("score", "margin"))
    interval_plot(figure.subplots(), [entry["name"] for entry in entries], values, margins, "Score")
    if scores["simulated"]:
        figure.suptitle("Simulated observers", color=INK)  # in the picture, which may be copied out
    labels = {name: SCORES[name].label if name in SCORES else name for name in scores["hit_rates"]}
    plot = png_uri(figure_png(figure, dpi=220))
    return render_page("scores.html", title=key.title, scores=scores, labels=labels, plot=plot)
