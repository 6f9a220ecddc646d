"""A small school, and its forms as a browser would send them."""

from html.parser import HTMLParser

from django.urls import reverse

from apps.classes.models import Pupil, Seat
from apps.rounds.selectors import inputs_of
from tests.pages import forms_on
from tests.support import uploads

PUPILS = """id,name,teacher,gender,level,secret,friends
1,Ana Rey,Tess Roth <tess@example.org>,F,1,asthma,5
2,Ben Favre,Tess Roth,M,2,,
3,Cleo Monod,Tess Roth,F,1,,
4,Dan Perret,Tess Roth,M,1,,
5,Xenia Zurbriggen,Udo Vogt,F,1,,
6,Yann Zwahlen,Udo Vogt,M,1,,
"""
CLASSES = "id,max_size\nA,4\nB,4\n"


def page(round, name, *arguments):
    return reverse(f"classes:{name}", args=[round.pk, *arguments])


def table(round, name):
    return inputs_of(round, ids="code").dataset[name]


def pupil(round, id):
    return next(row for row in table(round, "students") if row["id"] == id)


def key(round, id):
    return str(Pupil.objects.get(round=round, code=id).key)


def classes_in(plan):
    return dict(Seat.objects.filter(plan=plan).values_list("student__code", "class_field__code"))


def import_list(staff, round, text):
    """Gives the page that the import leads to."""
    preview = staff.post(reverse("upload", args=[round.pk]), uploads(export=text)).url
    round.refresh_from_db()
    return staff.post(preview, {"revision": round.revision, "overwrite": "on"}, follow=True)


class Form(HTMLParser):
    """The fields of a page with their present values."""

    def __init__(self, response):
        super().__init__()
        self.values, self._names, self._select = {}, {}, None
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag in ("input", "select"):
            self._names[given.get("aria-label")] = given["name"]
            values = self.values.setdefault(given["name"], [])
            if tag == "select":
                self._select = values
                values.append("")
            elif given.get("type") not in ("checkbox", "radio"):
                values.append(given.get("value", ""))
            elif "checked" in given:
                values.append(given.get("value", "on"))
        elif tag == "option" and "selected" in given:
            self._select[-1] = given["value"]

    def __getitem__(self, label):
        return self.values[self._names[label]]

    def filled(self, changes=None, **more):
        """`changes` go by label, or else by name. An empty list unticks."""
        return self.values | {self._names.get(label, label): v for label, v in (changes or {}).items()} | more


def submit(client, address, changes=None, **more):
    """With `form`, it presses the button of that value, on a page with several forms."""
    page = client.get(address)
    data = Form(page).filled(changes, **more)
    for pressed in (each for each in forms_on(page) if ("form", more.get("form")) in each.buttons):
        data["shown"] = pressed["shown"]
    return client.post(address, data, follow=True)
