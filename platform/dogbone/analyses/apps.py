from importlib import import_module

from django.apps import AppConfig


class AnalysesConfig(AppConfig):
    name = "dogbone.analyses"

    def ready(self) -> None:
        import_module("dogbone.analyses.first_answer")
        import_module("dogbone.analyses.tasks")  # commands sweep too, and need its receivers
        import_module("dogbone.analyses.series_changes")
