"""IIIF: the image service starts in `views`, and `sizes` says what a visitor may get."""
