"""A page's forms as a browser without scripts has them: what they hold, and what they send."""

from dataclasses import dataclass, field
from html.parser import HTMLParser


@dataclass
class Form:
    """It can be kept and sent later, as a page that was left open."""

    client: object
    address: str
    attributes: dict
    values: dict = field(default_factory=dict)
    """A list for each name."""
    buttons: list = field(default_factory=list)
    """The name and value of each."""
    disabled: bool = False

    def __getitem__(self, name):
        return self.values[name][0] if self.values[name] else ""

    def data(self, typed=None):
        """None unticks a box."""
        return {name: value for name, value in (self.values | (typed or {})).items() if value is not None}

    def send(self, typed=None, /, **more):
        return self.client.post(self.address, self.data((typed or {}) | more))

    def autosave(self, typed=None, /, *, reply_lost=False, **more):
        """Types into a form that saves itself. The page keeps what is typed, and takes the reply in."""
        self.values |= {name: v if isinstance(v, list) else [v] for name, v in ((typed or {}) | more).items()}
        reply = self.client.post(self.address, self.data(), headers={"HX-Request": "true"})
        self.values.pop("insist", None)
        if not reply_lost and (swapped := _Parser(reply).by_id.get("shown")):
            self.values["shown"] = [swapped["value"]]
        return reply


def forms_on(response):
    """Those that write, without signing out and the switch for the language."""
    forms = _Parser(response).forms
    own = ("/accounts/logout/", "/language/")
    return [each for each in forms if each.attributes.get("method") == "post" and each.address not in own]


def form_on(response, having=""):
    """The first with a field or a button of this name."""
    return next(
        form for form in forms_on(response) if not having or having in (*form.values, *dict(form.buttons))
    )


class _Parser(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self._client, self._address = response.client, response.wsgi_request.get_full_path()
        self.forms, self.by_id = [], {}
        self._form = self._text = self._select = None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.by_id[given.get("id")] = given
        if tag == "form":
            self._form = Form(self._client, given.get("action") or self._address, given)
            self.forms.append(self._form)
        elif self._form and tag == "fieldset" and "disabled" in given:
            self._form.disabled = True
        elif self._form and tag == "option" and self._select:
            self._choose(given)
        elif self._form and "disabled" not in given:
            self._control(tag, given)

    def _control(self, tag, given):
        name, value = given.get("name"), given.get("value") or ""
        if tag == "button":
            self._form.buttons.append((name, value))
        elif name and tag in ("input", "select", "textarea") and given.get("type") != "file":
            values = self._form.values.setdefault(name, [])
            self._text, self._select = (values if tag == each else None for each in ("textarea", "select"))
            if given.get("type") not in ("checkbox", "radio"):
                values.append(None if tag == "select" else value)
            elif "checked" in given:
                values.append(given.get("value", "on"))

    def _choose(self, option):
        if self._select[-1] is None or "selected" in option:
            self._select[-1] = option.get("value") or ""

    def handle_data(self, data):
        if self._text:
            self._text[-1] += data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag == "select" and self._select and self._select[-1] is None:
            self._select.pop()
        if tag in ("textarea", "select"):
            self._text = self._select = None
        elif tag == "form":
            self._form = None
