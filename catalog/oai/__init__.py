"""The OAI-PMH 2.0 provider. Start at `view.py`, then `verbs.py`. See docs/exchange.md."""
