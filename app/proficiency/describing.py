"""The statistics of a set of results. Importing this loads numpy and scipy."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean, median, stdev

from app.engine.interlaboratory.density import default_bandwidth, kernel_density
from app.engine.interlaboratory.outliers import grubbs
from app.engine.interlaboratory.robust import algorithm_a
from app.proficiency.analysis_schemas import (
    DensityPoint,
    GrubbsResult,
    Location,
    Scoring,
    Statistics,
    TechniqueStatistics,
)
from app.proficiency.entries import LEAST_RESULTS, Entry, technique_of

_CURVE_REACH = 8
"""In robust standard deviations."""


def statistics_of(entries: Sequence[Entry], scoring: Scoring) -> Statistics:
    ranked = sorted((each.counted, each.result.laboratory) for each in entries if each.counted is not None)
    values, options = [value for value, _ in ranked], scoring.grubbs
    tested = grubbs(values, options.alpha, options.sides) if len(values) >= LEAST_RESULTS else None
    outliers = [ranked[place][1] for place in tested.outliers] if tested else []
    left_out = set(outliers) if options.exclude else set()
    kept = [value for value, laboratory in ranked if laboratory not in left_out]
    # Among equal results any other is an outlier, and leaving it out would leave nothing to score by.
    excludes = options.exclude and (not left_out or (len(kept) >= LEAST_RESULTS and kept[0] < kept[-1]))
    if excludes:
        entries, values = [each for each in entries if each.result.laboratory not in left_out], kept
    location = _location(values)
    mean, spread, robust = location.mean, location.standard_deviation, location.robust_standard_deviation
    distances = [abs(value - mean) for value in values] if mean is not None else []
    beyond = None if spread is None else sum(each > spread * (1 + 1e-12) for each in distances)

    enough = len(values) >= LEAST_RESULTS
    bandwidth = float(scoring.bandwidth or default_bandwidth(robust or 0, len(values) or 1)) if enough else 0
    density = kernel_density(values, bandwidth, _CURVE_REACH * (robust or spread or 0)) if bandwidth else None
    return Statistics(
        **dict(location),
        median=median(values) if values else None,
        mean_deviation=fmean(distances) if distances else None,
        beyond_one_sd=beyond,
        share_beyond_one_sd=None if beyond is None else beyond / len(values),
        grubbs=GrubbsResult(
            critical_value=tested.critical_value if tested else None,
            limit=tested.limit if tested else None,
            outliers=outliers,
            **dict(options) | {"exclude": excludes},
        ),
        density_mode=density.mode if density else location.robust_mean,
        bandwidth=bandwidth or None,
        techniques=_by_technique(entries),
        density=[DensityPoint(value=x, density=y) for x, y in density.curve] if density else [],
    )


def _location(values: Sequence[float]) -> Location:
    robust = algorithm_a(values) if len(values) >= LEAST_RESULTS else None
    return Location(
        n=len(values),
        mean=(values[0] if min(values) == max(values) else fmean(values)) if values else None,
        standard_deviation=stdev(values) if len(values) > 1 else None,
        robust_mean=robust.mean if robust else None,
        robust_standard_deviation=robust.standard_deviation if robust else None,
    )


def _by_technique(entries: Sequence[Entry]) -> list[TechniqueStatistics]:
    groups: dict[str, list[float]] = defaultdict(list)
    names: dict[str, str] = {}
    for each in entries:
        if each.counted is not None and each.result.technique:
            key, name = technique_of(each.result.technique)
            groups[key].append(each.counted)
            names[key] = min(name, names.get(key, name))
    ranked = sorted(groups, key=lambda key: (-len(groups[key]), key))
    return [TechniqueStatistics(technique=names[key], **dict(_location(groups[key]))) for key in ranked]
