"""One run of a simulation: its output, with its inputs as other columns."""

from dogbone.records.types.definition import TestType
from dogbone.records.types.fields import fields_of, number
from dogbone.records.types.vocabulary import HINT, SYNONYM
from dogbone.text import gettext_noop


class ResponseValues:
    response: float = number(gettext_noop("response"), any_unit=True, positive=False)


_HEADERS = (
    ("response", SYNONYM, r"g|g x|output|result|antwort|ergebnis|응답|출력|결과"),
    ("response", HINT, r"y"),
)

RESPONSE = TestType(
    name="response",
    title=gettext_noop("Response runs"),
    fields=fields_of(ResponseValues),
    headers=_HEADERS,
    telling=({"response"},),
    tally=gettext_noop("Response runs: {count:,}"),
    warehouse_table="response_runs",
    has_inputs=True,
)
