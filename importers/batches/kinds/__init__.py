"""One class for each kind of batch. Start at `base.py`. Each module here is loaded at start-up."""
