from hypothesis import given, settings
from hypothesis import strategies as st

from dogbone.reports.columns import PADDING, PAGE, fitted
from dogbone.reports.lettering import width
from dogbone.ui.blocks import Table

TEXT = st.text("Wim8_ ", max_size=90)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.integers(1, 30).flatmap(
        lambda n: st.lists(st.lists(TEXT, min_size=n, max_size=n), min_size=1, max_size=4)
    )
)
def test_every_cell_is_printed_and_none_runs_over_its_column(lines):
    parts = fitted(Table("T", lines[0], lines[1:]))
    for number, line in enumerate(lines):
        printed = [[part["columns"], *part["rows"]][number] for part in parts]
        assert [
            cell.replace("\u200b", "") for cell in printed[0] + [c for p in printed[1:] for c in p[1:]]
        ] == line
    for part in parts:
        assert sum(part["widths"]) <= PAGE + 1e-3
        for row in (part["columns"], *part["rows"]):
            for cell, points in zip(row, part["widths"], strict=True):
                widest = max(map(width, cell.replace("\u200b", " ").split()), default=0)
                assert widest * part["size"] <= points - PADDING + 1e-6
