"""One module for each screen. The main path is `uploads`, `mapping`, `batches`, `exports`."""
