"""One module for each library that decodes files. Each has ``decode(stream, request)``, which returns pixels."""

from dataclasses import dataclass

from ...numerics.validate import check_pixels


class Refusal(Exception):
    """A file that we decline, in words meant for the reader. Any other error means a damaged file."""


@dataclass
class Request:
    """What is asked of a decoder, and what it learns about the file."""

    name: str
    format: str
    page: int
    pages: int = 1

    def check_page(self, pages: int) -> None:
        """Record how many pages the file has, and refuse one past the last."""
        self.pages = pages
        if self.page >= pages:
            remedy = "one page; leave page out" if pages == 1 else f"{pages} pages; use 0 to {pages - 1}"
            raise Refusal(f"page is {self.page}, but {self.name} has {remedy}")

    def check_size(self, rows: int, columns: int) -> None:
        """Refuse the size that the header states, before any pixel is decoded."""
        try:
            check_pixels((rows, columns), self.name)
        except ValueError as error:
            raise Refusal(str(error)) from None
