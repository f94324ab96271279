from dogbone.records.models.lab_tests import (
    TEST_MODELS,
    FatigueTest,
    FrictionTest,
    LabTest,
    ResponseTest,
    StrengthTest,
)
from dogbone.records.models.marks import ColumnMark
from dogbone.records.models.series import Series
from dogbone.records.models.specimens import Material, Specimen

__all__ = [
    "TEST_MODELS",
    "ColumnMark",
    "FatigueTest",
    "FrictionTest",
    "LabTest",
    "Material",
    "ResponseTest",
    "Series",
    "Specimen",
    "StrengthTest",
]
