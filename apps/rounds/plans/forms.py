from django import forms
from django.utils.translation import gettext_lazy

from apps.edits.forms import EditForm


class PlanForm(EditForm):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=200)
