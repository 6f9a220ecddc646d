"""Invented people for sample data. Their addresses are at a domain that is reserved for examples."""

from __future__ import annotations

import random
from dataclasses import dataclass

from apps.sheets.values.spelling import without_accents

_FIRST_NAMES = {
    "F": """Aïcha Alice Amélie Ana Anouk Beatriz Camille Chiara Chloé Clara Elif Eline Elsa Emma Eva Fatima
        Giulia Hana Inès Iris Jade Julie Lara Léa Lena Lina Livia Louise Maëlle Malia Marta Maya Mei Mila
        Nadia Nina Noémie Nora Olivia Priya Romane Salomé Sara Selam Sofia Tereza Valérie Yara Zoë""",
    "M": """Adam Adrien Ali Amir Arthur Bastien Benoît Daniel David Diego Elias Emil Emre Enzo Ethan Félix
        Gabriel Hugo Ilyas Jan João Jonas Jules Kenji Léo Liam Loïc Louis Luca Malik Marco Mateo Milan
        Nathan Nils Noah Omar Oscar Pavel Rafael Ravi Samuel Simon Théo Tiago Timéo Tom Victor Yanis""",
}
_LAST_NAMES = """Abebe Almeida Aubert Bachmann Barbier Baumann Berger Berisha Bianchi Blanc Bonvin Bovet
    Brunner Cardoso Chappuis Chen Chevalley Conti Costa Cuendet Demir Diallo Dubois Dufour Dupraz Dvořák
    Favre Fernandez Ferrari Fischer Fontana Frei Gaillard García Gashi Gerber Girard Golay Graf Haddad
    Horváth Huber Jaccard Jaquier Jovanović Kaya Keller Khan Kowalski Krasniqi Lambert Lindqvist Lopes
    Maillard Martin Meier Mercier Meylan Monnier Moreau Moser Müller Nguyen Novak Okafor Oliveira Pasche
    Patel Pereira Perrin Petit Piguet Pittet Rapin Reymond Ribeiro Richard Rochat Rossi Roth Roux Şahin
    Santos Sato Schmid Silva Steiner Suter Tanner Thévenaz Vidal Vuille Weber Wyss Yılmaz Zbinden"""


@dataclass(frozen=True)
class Person:
    first: str
    last: str
    sex: str

    @property
    def name(self) -> str:
        return f"{self.first} {self.last}"

    @property
    def email(self) -> str:
        plain = without_accents(self.name.lower().replace("ı", "i"))
        return f"{plain.replace(' ', '.')}@example.org"


def person(chance: random.Random, sex: str | None = None) -> Person:
    sex = sex or chance.choice("FM")
    return Person(chance.choice(_FIRST_NAMES[sex].split()), chance.choice(_LAST_NAMES.split()), sex)


def people(chance: random.Random, count: int) -> list[Person]:
    """People who all have different names: a name that is taken grows a further surname."""
    taken: dict[Person, None] = {}
    while len(taken) < count:
        new = person(chance)
        while new in taken:
            new = Person(new.first, f"{new.last}-{person(chance).last}", new.sex)
        taken[new] = None
    return list(taken)
