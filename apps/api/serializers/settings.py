"""A kind's settings, made from their own descriptions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from apps.api.serializers.base import Fields, StrictSerializer
from apps.api.serializers.cells import CellField
from apps.engine.settings import Setting


def _help(setting: Setting) -> str:
    return f"{setting.label}. {setting.help or ''}".strip()


class SettingsSerializer(StrictSerializer):
    by_kind = True

    def get_fields(self) -> Fields:
        return {
            each.name: CellField(each.cell, allow_null=each.parse("") in (None, ""), help_text=_help(each))
            for each in self.view.kind.planner.settings.describe()
        }

    def to_representation(self, instance: Mapping[str, str]) -> dict[str, Any]:
        return super().to_representation(self.view.kind.planner.settings.parse(instance))


class SettingsChangeSerializer(StrictSerializer):
    """The settings to change. Null switches one off if it can be off, and otherwise means its default."""

    by_kind = True

    def get_fields(self) -> Fields:
        return {
            each.name: CellField(each.cell, required=False, allow_null=True, help_text=_help(each))
            for each in self.view.kind.planner.settings.describe()
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, str]:
        """Services take settings as text."""
        cells = {each.name: each.cell for each in self.view.kind.planner.settings.describe()}
        return {name: cells[name].format(value) for name, value in attrs.items()}
