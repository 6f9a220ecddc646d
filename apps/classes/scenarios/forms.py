from django import forms
from django.utils.translation import gettext_lazy


class StudyForm(forms.Form):
    count = forms.IntegerField(
        label=gettext_lazy("Number of scenarios"), initial=20, min_value=1, max_value=1000
    )
    time_limit = forms.IntegerField(
        label=gettext_lazy("Seconds for each"),
        help_text=gettext_lazy("A scenario ends sooner once its plan is proved the best."),
        initial=3,
        min_value=1,
        max_value=60,
    )
