"""The report: one HTML file that loads nothing and runs no script."""

import base64
import html
from collections.abc import Iterable, Iterator, Sequence

from swarm_planner.configure import flatten
from swarm_planner.settings import Settings
from swarm_planner.study.report.metrics import Metric
from swarm_planner.study.report.plots import draw_plots
from swarm_planner.study.report.tables import Row, Table
from swarm_planner.study.report.text import printable
from swarm_planner.study.sweep.comparison import Comparison
from swarm_planner.study.sweep.relevance import bears_on
from swarm_planner.study.sweep.sweeps import PLANNER, spell

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Comparison of planners</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #22272e; background: #fff; max-width: 72rem;
  margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 3rem; border-bottom: 2px solid #004488; overflow-wrap: anywhere; }
p, dl { max-width: 50rem; }
.wide { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
.figures { width: 100%; }
caption, figcaption { text-align: left; color: #57606a; font-size: 14px; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid #d8dee4; text-align: left; }
.figures td, .figures thead th + th { text-align: right; }
.figures td { white-space: nowrap; }
tbody th { font-weight: 500; }
.figures th:first-child { min-width: 11.5rem; }
thead th { vertical-align: bottom; }
.better { color: #0b6329; font-weight: 700; }
.worse { color: #b00020; font-style: italic; }
figure { margin: 1.5rem 0; break-inside: avoid; }
img { width: 100%; }
dt { font-weight: 600; }
summary { cursor: pointer; margin: .5rem 0; }
</style>
<h1>Comparison of planners</h1>"""

_GLOSSARY = """<h2>How to read this</h2>
<dl>
<dt>Time to delivery; median and 95th-percentile delay
<dd>From a message's creation to its arrival, over those that arrived. Read them with the share delivered.
<dt>Delivered<dd>The share of messages that arrived before they expired or the run ended.
<dt>Coverage<dd>The share of the users present whom a UAV served, averaged over time.
<dt>Worst-served coverage<dd>The share of their time for which the worst-served 5% of users were served.
<dt>Distance<dd>Flown by all UAVs together.
<dt>Posts held, lowest charge and energy
<dd>With batteries: the share of time for which the fleet's posts had a UAV, the least that any battery held,
and the energy that all used.
<dt>Users found, time to find 90% and coverage lost
<dd>With a search: the share of users who were ever in a cell, when 90% had been, and the coverage lost after
the first hour against the same planner with every user known.
<dt>Paired differences
<dd>Every variant meets the same users, messages and starting places, so differences are taken run by run.
One whose interval excludes zero is marked <span class="better">better</span> or
<span class="worse">worse</span>. Where nothing truly differs, one in twenty is marked by chance.
</dl>"""


def render_page(comparison: Comparison, tables: Sequence[Table]) -> str:
    samples = len({scenario.sample for scenario in comparison.scenarios})
    parts = [_HEAD, _tag("p", describe_samples(comparison))]
    for table in tables:
        parts += _section(table, samples)
    return "\n".join([*parts, _GLOSSARY, *_inputs(comparison), "</html>\n"])


def describe_samples(comparison: Comparison) -> str:
    scenarios = comparison.scenarios
    samples = len({scenario.sample for scenario in scenarios})
    if samples == 1:
        return "One run of each variant, so there are no confidence intervals. Raise study.seeds."
    if scenarios[0].path is None:
        what = "generated traces"
    elif scenarios[0].path == scenarios[-1].path:
        what = "seeds on one trace"
    else:
        seeds = len(scenarios) // samples
        what = "traces" if seeds == 1 else f"traces, each averaged over {seeds} seeds"
    return f"Means ± 95% confidence intervals over {samples} {what}."


def _section(table: Table, samples: int) -> Iterator[str]:
    yield _tag("h2", table.sweep.title)
    if table.fixed:
        yield _tag("p", f"With {table.fixed}.")
    headings = [
        table.heading,
        *(metric.heading.replace(", ", ",\N{NO-BREAK SPACE}") for metric in table.metrics),
    ]
    means = (
        [_tag("th", table.name(row.variant)), *(_mean(row, metric, samples) for metric in table.metrics)]
        for row in table.rows
    )
    yield _table("Means", headings, means, "figures")
    differences = [
        [
            _tag("th", f"{table.name(row.variant)} \N{MINUS SIGN} {table.name(row.baseline)}"),
            *(_difference(row, metric) for metric in table.metrics),
        ]
        for row in table.rows
        if row.baseline
    ]
    if differences:
        yield _table("Paired differences", headings, differences, "figures")
    for caption, svg in draw_plots(table):
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
        yield f'<figure><img alt="{_text(caption)}" src="{source}">{_tag("figcaption", caption)}</figure>'


def _mean(row: Row, metric: Metric, samples: int) -> str:
    mean = row.means[metric]
    return _tag("td", metric.spell(mean) + (f" (of {mean.samples})" if 0 < mean.samples < samples else ""))


def _difference(row: Row, metric: Metric) -> str:
    difference = row.differences[metric]
    verdict = "better" if (difference.mean > 0) == metric.higher_is_better else "worse"
    return _tag("td", metric.spell(difference, signed=True), verdict if difference.excludes_zero else "")


def _inputs(comparison: Comparison) -> Iterator[str]:
    yield "<h2>What was run</h2>"
    jobs = next(iter(comparison.jobs_of.values()))
    seeds: dict[str, list[int]] = {}
    for scenario in comparison.scenarios:
        seeds.setdefault(scenario.name, []).append(scenario.seed)
    rows = []
    for name, job in {each.name: job for each, job in zip(comparison.scenarios, jobs, strict=True)}.items():
        first, last = seeds[name][0], seeds[name][-1]
        about = "Generated from each seed."
        if trace := job.trace:
            about = " ".join([f"{len(trace.ids)} users over {trace.duration:g} s.", *comparison.notes[name]])
        if any("mobility.model" in sweep.keys for sweep in comparison.sweeps):
            name = f"{name}, or the sweep's model"
        span = str(first) if first == last else f"{first} to {last}"
        rows.append([_tag("th", name), _tag("td", span), _tag("td", about)])
    traces = _table("", ["Trace", "Seeds", "About"], rows)
    yield traces if len(rows) <= 10 else f"<details><summary>{len(rows)} traces</summary>{traces}</details>"

    settings, defaults = comparison.settings, flatten(Settings())
    values = {key: value for key, value in flatten(settings).items() if bears_on(key) and key != PLANNER}
    if jobs[0].trace and "duration" not in settings.model_fields_set:
        values["duration"] = defaults["duration"] = "the trace's"
    changed = [f"{key}={spell(value)}" for key, value in values.items() if value != defaults[key]]
    but = f", but for {', '.join(changed)}" if changed else ""
    yield _tag("p", f"Where a sweep does not give them, settings are at their defaults{but}.")
    every = ([_tag("th", key), _tag("td", spell(value))] for key, value in values.items())
    yield f"<details><summary>All settings</summary>{_table('', ['Setting', 'Value'], every)}</details>"


def _table(caption: str, headings: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "plain") -> str:
    """The cells of `rows` are markup already."""
    head = "".join(_tag("th", heading) for heading in headings)
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    return (
        f'<div class="wide"><table class="{kind}">{_tag("caption", caption) if caption else ""}'
        f"<thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>"
    )


def _tag(name: str, text: str, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{_text(text)}</{name}>"


def _text(text: str) -> str:
    return html.escape(printable(text))
