"""The files that come with records: pictures and their IIIF service, sound, film and PDF."""
