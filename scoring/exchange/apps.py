from django.apps import AppConfig


class ExchangeConfig(AppConfig):
    name = "scoring.exchange"
    # Tables and migrations are stored under the label.
    label = "transfer"
