"""Pictures to upload, and PDFs to read."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader


def picture_file(size=(300, 100), colour="navy"):
    out = io.BytesIO()
    Image.new("RGBA", size, colour).save(out, "PNG")
    return SimpleUploadedFile("picture.png", out.getvalue())


def pages_of(content):
    """The words on each page of a PDF."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]
