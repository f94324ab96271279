"""Pages of our own inside the admin site."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path
from django.utils.http import content_disposition_header

from dogbone.ui.blocks import Block, Figure
from dogbone.ui.interactive import rows_of
from dogbone.ui.sheets import csv_bytes

__all__ = ["download", "figure_response", "page", "render_page"]


def page(route: str, view: Callable[..., HttpResponse], name: str) -> URLPattern:
    """A route that needs a log-in, checks CSRF and is never cached."""
    return path(route, admin.site.admin_view(view), name=name)


def render_page(
    request: HttpRequest, template: str, title: str, trail: Sequence[Any] = (), **context: Any
) -> HttpResponse:
    """`trail` holds the rows that this page belongs to, outermost first."""
    return render(
        request, template, {**admin.site.each_context(request), "title": title, "trail": trail, **context}
    )


def download(content: bytes, name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    safe_name = "".join(c if c.isprintable() and c not in "/\\" else "_" for c in name)
    headers = {"Content-Disposition": content_disposition_header(True, safe_name) or ""}
    return HttpResponse(content, content_type=content_type, headers=headers)


def figure_response(blocks: Sequence[Block], number: int, request: HttpRequest | None = None) -> HttpResponse:
    from dogbone.ui.figures import to_svg  # matplotlib is slow to import, and commands seldom draw

    figures = [block for block in blocks if isinstance(block, Figure)]
    if number >= len(figures):
        raise Http404
    if request and request.GET.get("as") == "csv":
        return download(csv_bytes(list(rows_of(figures[number]))), f"{figures[number].title}.csv", "text/csv")
    return HttpResponse(to_svg(figures[number]), content_type="image/svg+xml")
