"""`metatyped --version`."""

from collections.abc import Iterator


class VersionCommand:
    """Prints the version that is installed."""

    def run(self) -> Iterator[str]:
        from importlib import metadata  # slow to import

        try:
            yield f"metatyped {metadata.version('metatyped')}"
        except metadata.PackageNotFoundError:
            yield "metatyped (version unknown: the package is not installed)"
