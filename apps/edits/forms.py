"""Forms that edit what is stored, and may be sent long after they were opened."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, ClassVar, cast

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models, transaction
from django.forms.utils import flatatt
from django.http import QueryDict
from django.utils.html import format_html
from django.utils.safestring import SafeString

from apps.edits import authors
from apps.edits.values import changed_meanwhile, comparable, in_words
from apps.sheets.dataset import BadInput
from apps.text import Sayable, Text, _, joined, say
from apps.ui.forms import PAGE_KEY, BoundField
from apps.ui.refusals import Refused

Texts = dict[str, str]
"""Comparable values, by name."""


class _EditedField(BoundField):
    form: EditForm

    def value(self) -> Any:
        """When the page comes back, what the user left alone is shown as it is stored now."""
        if self.form.is_bound and self.name in self.form.left_alone:
            return self.field.prepare_value(self.initial)
        return super().value()


class EditForm(forms.Form):
    """Changes to different fields both land. The second to change the same field is told, and may insist.

    Build it under the lock, with initial values that are stored now. The page must render `shown`.
    """

    bound_field_class = _EditedField
    saves_itself: ClassVar[bool] = False

    def __init__(self, data: QueryDict | None, *, about: models.Model | None, **options: Any) -> None:
        """`about` is what the fields belong to, unless it is still to be made."""
        super().__init__(data, **options)
        self.about = about
        self.changes: dict[str, Any] = {}
        """What the user has changed, as far as it is sound and nobody else has changed it too."""
        self.left_alone: set[str] = set()
        """The cleaned values of these fields are those that are stored now."""
        self.refusal = ""
        """Why nothing could be saved, whatever was typed."""
        self._told: Texts = {}
        self._asked: Texts = {}
        self._saved: Texts = {}

    # What a form may say otherwise

    def stored(self) -> dict[str, Any]:
        """The values that are merged one by one. The items of a list may stand here in place of its lines."""
        return {name: self[name].initial for name in self.fields}

    def typed(self) -> dict[str, Any]:
        """The same as the user has left them, without those that are faulty."""
        return dict(self.cleaned_data)

    def field_of(self, name: str) -> str:
        """The field that shows an item, or the column that a fault names."""
        return name

    def name_of(self, column: str) -> str:
        """The value that a service's fault is about."""
        return column

    def place_of(self, name: str) -> str:
        assert self.about is not None
        return authors.place(self.about, self.add_prefix(name))

    def in_words(self, name: str) -> Sayable:
        """The stored value, as the second to change it is told of it."""
        value: Sayable = self._stored.get(name)
        return in_words(self.fields[name], value) if name in self.fields else value

    def oddity(self, name: str, value: Any) -> Text | None:
        """Why a sound value is probably a slip. It is saved only when the user insists."""
        return None

    def consequences(self) -> Sequence[Text]:
        """What all the `changes` together would do that the user may not expect. They are asked once."""
        return ()

    @property
    def insists(self) -> bool:
        return True

    # Merging and saving

    def clean(self) -> dict[str, Any] | None:
        typed, stored = self.typed(), self._stored_texts
        for name in dict.fromkeys((*stored, *typed)):
            if self._is_left_alone(name, typed):
                self._leave_alone(name)
            elif name in typed:
                self._take(name, typed[name])
        if self.changes and not self.errors:
            self._ask_about_consequences()
        return super().clean()

    def save(self, write: Callable[[], object]) -> bool:
        """Calls `write` if the form is sound, and shows why if that is refused. Says whether all is saved."""
        return self.is_valid() and self._attempt(write)

    def add_faults(self, error: BadInput) -> None:
        for fault in error.faults:
            self._reject(self.name_of(fault.column), fault.message)

    @property
    def shown(self) -> SafeString:
        """The hidden field in which the page carries what it shows."""
        if not self.is_bound:
            return self._hidden(self._stored_texts)
        self.is_valid()
        current = {name: self._stored_texts[name] for name in self.left_alone if name in self.fields}
        return self._hidden(self._baseline | current | self._saved)

    def _attempt(self, write: Callable[[], object]) -> bool:
        texts = {name: comparable(value) for name, value in self.changes.items()}
        marks = {self.place_of(name): self._mark(text) for name, text in texts.items() if self._is_news(name)}
        try:
            with transaction.atomic(), authors.noting(marks):
                write()
        except BadInput as error:
            self.add_faults(error)
        except Refused as refusal:
            self.refusal = str(refusal)
            self.add_error(None, self.refusal)
        else:
            self._saved = texts
            return True
        return False

    def _is_news(self, name: str) -> bool:
        return self.about is not None and comparable(self.changes[name]) != self._stored_texts.get(name, "")

    def _is_left_alone(self, name: str, typed: dict[str, Any]) -> bool:
        before, field = self._baseline.get(name, ""), self.fields.get(name)
        if name in typed:
            is_omitted = field and field.widget.value_omitted_from_data(self.data, {}, self.add_prefix(name))
            return bool(is_omitted or (field and field.disabled)) or comparable(typed[name]) == before
        if field is None:
            return name not in self._baseline
        # A choice that has been renamed or removed since is no fault of the user's.
        return name in self._baseline and comparable(self[name].data) == before != self._stored_texts[name]

    def _leave_alone(self, name: str) -> None:
        self.left_alone.add(name)
        if name not in self.fields:
            return
        if name in self.errors or comparable(self.cleaned_data[name]) != self._stored_texts[name]:
            self.errors.pop(name, None)
            self.cleaned_data[name] = self[name].initial

    def _take(self, name: str, value: Any) -> None:
        text, stored = comparable(value), self._stored_texts.get(name, "")
        is_confirmed = self.insists and self._carried["asked"].get(name) == text
        if stored not in (self._baseline.get(name, ""), text):
            self._told[name] = stored
            edit = self._last_edits.get(self.place_of(name)) if self.about else None
            self._reject(name, changed_meanwhile(self.in_words(name), edit))
        elif stored != text and not is_confirmed and (oddity := self.oddity(name, value)):
            self._asked[name] = text
            self._reject(name, _("{oddity} Save again if it is right.", oddity=oddity))
        else:
            self.changes[name] = value

    def _ask_about_consequences(self) -> None:
        changes = authors.hashed(*sorted((name, comparable(value)) for name, value in self.changes.items()))
        if self._carried["asked"].get(NON_FIELD_ERRORS) != changes and (found := self.consequences()):
            self._asked = self._carried["asked"] | {NON_FIELD_ERRORS: changes}
            self._told = self._carried["told"]
            self.add_error(None, say(_("{oddity} Save again if it is right.", oddity=joined(found, " "))))

    def _reject(self, name: str, reason: Sayable) -> None:
        self.changes.pop(name, None)
        field = self.field_of(name)
        self.add_error(field if field in self.fields else None, say(reason))

    # What the page carries

    @cached_property
    def _stored(self) -> dict[str, Any]:
        return self.stored()

    @cached_property
    def _stored_texts(self) -> Texts:
        return {name: comparable(value) for name, value in self._stored.items()}

    @cached_property
    def _carried(self) -> dict[str, Texts]:
        """What it `shows`, the other values that its user was `told` of, and what they were `asked` about."""
        try:
            sent = json.loads(self.data[self.add_prefix("shown")])
            return {part: {k: str(v) for k, v in sent[part].items()} for part in ("shows", "told", "asked")}
        except (KeyError, ValueError, TypeError, AttributeError, RecursionError):
            return {"shows": self._stored_texts, "told": {}, "asked": {}}

    @cached_property
    def _last_edits(self) -> dict[str, Any]:
        """Of the values that are no longer as the page shows them."""
        shows, stored = self._carried["shows"], self._stored_texts
        stale = (name for name in {*shows, *stored} if shows.get(name, "") != stored.get(name, ""))
        return authors.last_edits([self.place_of(name) for name in stale]) if self.about else {}

    @cached_property
    def _baseline(self) -> Texts:
        """What the user's changes start from. That includes their page's saves whose reply was lost."""
        baseline = self._carried["shows"] | (self._carried["told"] if self.insists else {})
        for name in {*baseline, *self._stored_texts} if self._last_edits else ():
            edit, stored = self._last_edits.get(self.place_of(name)), self._stored_texts.get(name, "")
            if edit and edit.mark and edit.mark == self._mark(stored):
                baseline[name] = stored
        return baseline

    def _mark(self, text: str) -> str:
        return authors.hashed(self.data[PAGE_KEY], text) if self.data.get(PAGE_KEY) else ""

    def _hidden(self, shows: Texts) -> SafeString:
        carried = json.dumps(
            {"shows": shows, "told": self._told, "asked": self._asked}, separators=(",", ":")
        )
        swapped = flatatt({"id": "shown", "hx-swap-oob": "true"} if self.saves_itself else {})
        return format_html(
            '<input type="hidden" name="{}" value="{}"{}>', self.add_prefix("shown"), carried, swapped
        )


class AutosaveForm(EditForm):
    """Saves as it is filled in (`ui/autosave.html`), and saves what is sound while something else is not."""

    saves_itself = True

    @property
    def insists(self) -> bool:
        """Typing on is no answer to what the user may not have read yet."""
        return "insist" in self.data

    def save(self, write: Callable[[], object]) -> bool:
        if not self.is_bound:
            return False
        self.is_valid()
        self._report_vanished()
        tried = len(self.changes)
        while not self._attempt(write) and 0 < len(self.changes) < tried:
            tried = len(self.changes)
        return not self.errors

    @property
    def shown_in_place(self) -> SafeString:
        """For a page whose fields stay as they are while it is told what has been saved."""
        return self._hidden(self._baseline | self._saved)

    def items_shown(self, prefix: str) -> list[str]:
        """The names of a list's items that the page began with, or has saved since."""
        return [name for name, text in self._baseline.items() if text and name.startswith(prefix)]

    @property
    def is_behind(self) -> bool:
        """Whether such a page shows values that others have changed since."""
        return any(
            self._baseline.get(name, "") != self._stored_texts.get(name, "") for name in self.left_alone
        )

    def _report_vanished(self) -> None:
        gone = (name for name in self._baseline if name in self.data and name not in self.fields)
        data = cast(QueryDict, self.data)
        if any(comparable(data.getlist(name)).strip("|") != self._baseline[name] for name in gone):
            self.add_error(
                None,
                say(_("Something that you changed has been removed or renamed meanwhile. Reload the page.")),
            )
