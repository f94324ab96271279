from importlib import import_module

from django.apps import AppConfig


class UpkeepConfig(AppConfig):
    name = "dogbone.upkeep"

    def ready(self) -> None:
        import_module("dogbone.upkeep.tasks")  # its receivers
