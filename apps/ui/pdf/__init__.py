"""Makes every PDF, from a Typst template in `templates/` and plain values.

The values reach a template as JSON and never as its source, so nothing in them is taken for markup. Typst
shapes each script, takes a letter from whichever font has it, and draws a box where none has.
"""

from __future__ import annotations

import io
import json
import subprocess
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from django.utils.translation import get_language

from apps.ui.standalone import ROOT

TYPESETTER = Path(__file__).with_name("typesetter.py")


def render_pdf(template: str, values: Mapping[str, Any]) -> bytes:
    """The template finds the values as `data`, and a picture's bytes as a list of numbers."""
    language = get_language() or "en"
    command = [sys.executable, str(TYPESETTER), str(ROOT / "templates"), template, language[:2]]
    data = json.dumps(values, default=list).encode()
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def bound_together(documents: Iterable[bytes], title: str) -> bytes:
    """For hundreds of pages, since Typst needs half a megabyte of memory for each page of one document."""
    from pypdf import PdfWriter  # slow to import, and seldom needed

    whole, out = PdfWriter(), io.BytesIO()
    for document in documents:
        whole.append(io.BytesIO(document))
    whole.add_metadata({"/Title": title})
    whole.write(out)
    return out.getvalue()


def isolated(name: str) -> str:
    """A name to stand within a sentence. One that runs from right to left would turn numbers after it."""
    runs_leftwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in name)
    return f"\N{FIRST STRONG ISOLATE}{name}\N{POP DIRECTIONAL ISOLATE}" if runs_leftwards else name
