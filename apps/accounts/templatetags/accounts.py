from __future__ import annotations

from django import forms, template

from apps.accounts.failures import Failure

register = template.Library()


@register.filter
def failure(stored: str) -> Failure:
    return Failure.read(stored)


@register.filter
def labelled(field: forms.BoundField, label: str) -> str:
    """A field of one of allauth's forms, with Placet's word for it."""
    field.label = label
    field.field.widget.attrs.pop("placeholder", None)
    return field.as_field_group()
