"""The OAI-PMH 2.0 provider. Start at `views.py`. See docs/exchange.md."""
