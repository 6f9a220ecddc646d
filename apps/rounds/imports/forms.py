from __future__ import annotations

from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy

from apps.sheets.dataset import BadInput, File
from apps.sheets.formats import limits
from apps.sheets.schema import Schema


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        if not data:
            raise forms.ValidationError(gettext("Choose at least one file."))
        try:
            for upload in data:
                limits.check_file(upload.name, upload.size)
            limits.check_unpacked("", sum(upload.size for upload in data))
        except BadInput as error:
            raise forms.ValidationError(str(error)) from error
        return [File(upload.name, upload.read()) for upload in data]


class _TableForm(forms.Form):
    """Asks which table is meant, unless the page is about one."""

    def __init__(self, *data: Any, schema: Schema, table: str, **options: Any) -> None:
        super().__init__(*data, **options)
        self._table = table
        field = self.fields["table"]
        assert isinstance(field, forms.ChoiceField)
        blank = "" if field.required else gettext("Let Placet find out")
        field.choices = [("", blank), *((each.name, str(each.label)) for each in schema.tables)]
        if table:
            del self.fields["table"]

    def chosen_table(self) -> str:
        return str(self._table or self.cleaned_data["table"])


class UploadForm(_TableForm):
    uploads = FilesField(
        label=gettext_lazy("Files"),
        help_text=gettext_lazy("A workbook, CSV files or a zip. Choose them, or drop them here."),
    )
    table = forms.ChoiceField(label=gettext_lazy("The table that a single file holds"), required=False)


class PasteForm(_TableForm):
    table = forms.ChoiceField(label=gettext_lazy("These cells are"))
    cells = forms.CharField(
        label=gettext_lazy("Cells"),
        help_text=gettext_lazy(
            "Select them in your spreadsheet along with their headings, copy them and paste them here."
        ),
        strip=False,  # a grid may begin with an empty corner
        widget=forms.Textarea({"rows": 8, "wrap": "off", "spellcheck": "false"}),
    )

    def clean_cells(self) -> File:
        """Spreadsheets copy cells with tabs between them, so a lone column is not split at its commas."""
        text = self.cleaned_data["cells"]
        one_column = not any(separator in text.lstrip().partition("\n")[0] for separator in "\t;,")
        declared = "sep=\t\n" if one_column and "\t" not in text else ""
        return File(gettext("Pasted cells"), (declared + text).encode(errors="replace"))
