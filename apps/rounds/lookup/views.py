from __future__ import annotations

from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apps.rounds import pages
from apps.rounds.lookup.dossier import Dossier
from apps.rounds.lookup.finding import find
from apps.rounds.names import LastingNames, PageNames
from apps.rounds.permissions import Access, for_staff
from apps.rounds.store import Store
from apps.rounds.tables.views import table_of
from apps.text import Ref
from apps.ui.browsing import Browsing
from apps.ui.listings import order


@for_staff
def search(request: HttpRequest, access: Access) -> HttpResponse:
    """A single find is opened at once."""
    words = Browsing(request.GET).search
    finds = find(Store(access.round), PageNames(access.round), words)
    if finds.only:
        return redirect(finds.only.href)
    return pages.render(request, access, "rounds/search.html", {"words": words, "groups": finds.groups})


@for_staff
def about(request: HttpRequest, access: Access, name: str, pk: int) -> HttpResponse:
    table, store, names = table_of(access, name), Store(access.round), LastingNames(access.round)
    if not table.has_ids:
        raise Http404
    dossier = Dossier(store, table, pk)
    row_links = access.kind.row_links(access.round, name, pk)
    context = {
        "names": names,
        "dossier": dossier,
        "places": sorted(dossier.places, key=lambda each: order(each, names)),
        "related": list(dossier.related),
        "row_links": row_links,
        "participants": [
            each for each in dossier.participants if each.href not in {link.href for link in row_links}
        ],
        "links": _links(store),
    }
    return pages.render(request, access, "rounds/about.html", context)


def _links(store: Store) -> Callable[[Ref], str | None]:
    def link(ref: Ref) -> str | None:
        pk = store.pks_of(ref.table).get(ref.id) if ref.table in store.kind.models else None
        return reverse("about", args=[store.round.pk, ref.table, pk]) if pk else None

    vars(link)["do_not_call_in_templates"] = True
    return link
