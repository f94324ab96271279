from importlib import import_module

from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "dogbone.imports"

    def ready(self) -> None:
        import_module("dogbone.imports.following")
