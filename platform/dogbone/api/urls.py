from django.urls import path

from dogbone.api import attachments, records, results, views
from dogbone.api.base import api
from dogbone.ui.pages import page

api.add_router("", records.router)
api.add_router("", results.router)
api.add_router("", attachments.router)

urlpatterns = [path("api/v1/", api.urls), page("tokens/", views.tokens_page, "tokens")]
