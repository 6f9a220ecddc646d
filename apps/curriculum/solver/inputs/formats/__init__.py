"""The field's own file formats, read as sheets of the degree's tables."""

from apps.curriculum.solver.inputs.formats.analytics import read_analytics
from apps.curriculum.solver.inputs.formats.csplib import read_csplib
from apps.curriculum.solver.inputs.formats.minizinc import read_minizinc

FORMATS = (read_csplib, read_minizinc, read_analytics)
