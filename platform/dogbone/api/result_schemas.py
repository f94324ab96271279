"""Each kind's result in the OpenAPI schema. They are added when it is asked for, as plug-ins bring more."""

from typing import Any

from dogbone.analyses.kinds import all_kinds

_PLACE = "#/components/schemas/"


def describe_results(schemas: dict[str, Any]) -> None:
    """Names begin with the kind's, since two kinds may each have a part called Candidate."""
    results = []
    for kind in all_kinds():
        schema = kind.result_schema(f"{_PLACE}{kind.name}.{{model}}")
        schemas.update({f"{kind.name}.{name}": part for name, part in schema.pop("$defs", {}).items()})
        schemas[f"{kind.name}.result"] = schema | {"title": f"Result of {kind.name}"}
        results.append({"$ref": f"{_PLACE}{kind.name}.result"})
    # The plain object stands for a result whose plug-in has been removed.
    schemas["RunOut"]["properties"]["result"]["anyOf"] = [*results, {"type": "object"}, {"type": "null"}]
