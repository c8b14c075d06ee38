"""Read a finished PDF as its reader would, with libraries that had no part in writing it."""

import io
import re
from decimal import Decimal

import numpy as np
import pypdfium2
from pypdf import PdfReader
from pypdfium2 import raw

from hsip_desktop.reports.options import SECTION_TITLES
from hsip_desktop.reports.pdf.report import render_pdf

NUMBER = re.compile(r"-?\$?\d[\d,]*(\.\d+)?%?")
MARGIN = 24  # points that an office printer may not reach


class Pdf:
    def __init__(self, data):
        self.data, self.reader = data, PdfReader(io.BytesIO(data))
        self.pages = [page.extract_text() for page in self.reader.pages]
        self.text = squeezed(" ".join(self.pages))

    def exhibit(self, title):
        """The lines of the exhibit with this title, from all its pages, with captions and running heads left out."""
        lines, inside = [], False
        for page in self.pages:
            for line in page.splitlines()[:-2]:
                if caption := re.fullmatch(r"Exhibit \d+\. (.*?)( \(continued\))?", line.strip()):
                    inside = caption[1] == title
                elif inside:
                    lines.append(squeezed(line))
            inside = False
        assert lines, f"No exhibit {title}"
        return lines

    def rows(self, title, figures):
        """(label, numbers) for each of an exhibit's lines that ends in so many figures."""
        split = [line.split() for line in self.exhibit(title)]
        return [
            (" ".join(words[:-figures]), [Decimal(re.sub("[$,%]", "", word)) for word in words[-figures:]])
            for words in split
            if len(words) > figures and all(map(NUMBER.fullmatch, words[-figures:]))
        ]


def rendered(outcome, sections=SECTION_TITLES, **options):
    return render_pdf(outcome, sections=sections, **options)[0]


def report(outcome, sections=SECTION_TITLES, **options):
    return Pdf(rendered(outcome, sections, **options))


def squeezed(text):
    return " ".join(text.split())


def quick_text(data):
    """Each page's text, for a report that pypdf would take too long over."""
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(data)]


def layout_faults(data, every=1):
    """Text that runs into the margin or into other text, on the first and last pages and on one in `every`."""
    document, faults = pypdfium2.PdfDocument(data), []
    for number in sorted({*range(0, len(document), every), len(document) - 1}):
        page = document[number]
        texts = list(page.get_objects([raw.FPDF_PAGEOBJ_TEXT]))
        boxes = np.array([text.get_bounds() for text in texts])
        if (boxes[:, :2] < MARGIN).any() or (boxes[:, 2:] > np.array(page.get_size()) - MARGIN).any():
            faults.append(f"page {number + 1}: text in the margin")
        left, bottom, right, top = boxes[[abs(text.get_matrix().a * text.get_matrix().b) < 1e-6 for text in texts]].T
        across = np.minimum.outer(right, right) - np.maximum.outer(left, left)
        down = np.minimum.outer(top, top) - np.maximum.outer(bottom, bottom)
        for one, _ in np.argwhere(np.triu((across > 0.3) & (down > 0.3), 1))[:1]:
            faults.append(f"page {number + 1}: texts overlap at {left[one]:.0f}, {bottom[one]:.0f}")
    document.close()
    return faults
