"""`--statistics`: how many findings each rule has."""

from collections import Counter

from kibilint.reports import Report
from kibilint.reports.json import array


def render(report: Report, *, as_json: bool) -> str:
    counts = Counter((finding.rule, finding.level) for _, finding in report)
    rows = sorted(counts.items(), key=lambda row: (-row[1], row[0]))
    if as_json:
        return array(
            {"rule": rule, "severity": level, "count": count} for (rule, level), count in rows
        )
    digits = len(str(rows[0][1])) if rows else 0
    return "".join(f"{count:{digits}}  {level:7}  {rule}\n" for (rule, level), count in rows)
