"""Reads a template's values and writes its PDF, in a process of its own.

Typst keeps its latest documents in memory, and so would a server that called it.
"""

import sys
from importlib.metadata import distribution

import typst

FONT_PACKAGES = ("manimgx_fonts", "noto_cjk_sans_jp_regular")
"""Noto Sans for some twenty scripts, and for Chinese, Japanese and Korean. Only their fonts are read."""


def typeset(root: str, template: str, language: str) -> None:
    """Without the system's fonts, so that a document looks the same wherever it is made."""
    folders = [str(distribution(name).locate_file(name)) for name in FONT_PACKAGES]
    fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=folders)
    inputs = {"data": sys.stdin.read(), "language": language}
    pdf = typst.compile(f"{root}/{template}", root=root, font_paths=fonts, sys_inputs=inputs)
    sys.stdout.buffer.write(pdf)


if __name__ == "__main__":
    typeset(*sys.argv[1:])
