"""A department of three, and ways to use its pages."""

from decimal import Decimal
from html.parser import HTMLParser

from django.urls import reverse

from apps.accounts.models import User
from apps.rounds.models import Plan
from apps.rounds.selectors import inputs_of
from apps.teaching.forms.ratings import field_name
from apps.teaching.models import Assignment, Course, Professor
from apps.teaching.ratings import Target
from tests.support import make_public

TABLES = {
    "courses": """id,name,area,campus,semester,first_attempt,repeaters
ML,Learning,AI,North,1,120,30
RO,Robotics,AI,South,2,40,0
DB,Databases,Data,North,1,50,10
""",
    "professors": """id,name,email,main_area,expected_credits
ada,Ada Ames,ada@example.org,AI,9
bob,Bob Best,bob@example.org,AI,9
cy,Cy Cole,cy@example.org,Data,3
""",
    "workload": """course,type,hours_per_week,seat_limit
ML,lecture,3,100
ML,lab,1.5,30
RO,lecture,3,100
DB,lecture,3,100
""",
    "duties": "professor,description,credits\nbob,Dean,2\n",
    "last_year": "professor,course,type,sections\nada,ML,lab,2\n",
}

PLAN = [
    ("ada", "ML", "lecture", 2),
    ("ada", "ML", "lab", 1),
    ("bob", "ML", "lab", 4),
    ("bob", "RO", "lecture", 1),
    ("cy", "DB", "lecture", 1),
]


def user(code):
    return User.objects.get(email=f"{code}@example.org")


def professor(round, code):
    return Professor.objects.get(round=round, code=code)


def page(round, name, code="ada"):
    return reverse(f"teaching:{name}", args=[round.pk, professor(round, code).key])


def field(round, prefix="rate", *, course="", **others):
    key = str(Course.objects.get(round=round, code=course).key) if course else ""
    return field_name(Target(course=key, **others), prefix)


def rows(round, table, *columns):
    return {tuple(row[name] for name in columns) for row in inputs_of(round, ids="code").dataset[table]}


def ratings(round):
    return rows(round, "preferences", "professor", "source", "semester", "campus", "course", "type", "rate")


def publish(round, owner, *lines):
    """Publishes a plan of exactly these lines."""
    round.refresh_from_db()
    plan = Plan.objects.create(round=round, name="By hand", settings=round.settings, revision=round.revision)
    for who, course, type, sections in lines:
        Assignment.objects.create(
            plan=plan,
            professor=professor(round, who),
            course=Course.objects.get(round=round, code=course),
            type=type,
            sections=Decimal(sections),
        )
    make_public(plan, owner)
    round.refresh_from_db()


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._select = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self._select] = given["value"]
        elif tag == "input" and given.get("type") == "checkbox":
            self.values.setdefault(given["name"], []).extend([given["value"]] * ("checked" in given))
        elif tag == "input" and "name" in given:
            self.values[given["name"]] = given.get("value") or ""


def fields_on(response):
    """What a browser would send of this page."""
    parser = _Fields()
    parser.feed(response.content.decode())
    return parser.values


def type_in(client, url, typed, *, opened=None):
    """Changes some fields of a page, which then saves itself."""
    return client.post(url, fields_on(opened or client.get(url)) | typed, headers={"HX-Request": "true"})
