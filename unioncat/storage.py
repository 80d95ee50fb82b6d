from whitenoise.storage import CompressedManifestStaticFilesStorage


class StaticFiles(CompressedManifestStaticFilesStorage):  # type: ignore[misc]
    """Hashed names once `serve` has collected the files, plain names until then."""

    def url(self, name: str, force: bool = False) -> str:
        # Django's own parses and rebuilds the address, for each file on each page.
        return f"{self.base_url}{self.hashed_files.get(name, name)}"
