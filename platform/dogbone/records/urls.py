from dogbone.records import mending_views, one_test, views
from dogbone.ui.pages import page

urlpatterns = [
    page("series/<int:pk>/", views.series_page, "series"),
    page("series/<int:pk>/figures/<int:number>.svg", views.series_figure, "series_figure"),
    page("tests/<slug:test_type>/<int:pk>/", one_test.lab_test_page, "lab_test"),
    page("series/<int:pk>/history/", views.series_history, "series_history"),
    page("series/<int:pk>/mend/", mending_views.mend_series, "mend_series"),
    page("series/<int:pk>/columns/", mending_views.edit_column, "edit_column"),
]
