from django.apps import AppConfig


class DesignerConfig(AppConfig):
    name = "designer"
    # Tables and migrations are stored under the label.
    label = "design"
