"""Adds new English texts to each catalogue, removes those that are gone, and lists what is not translated."""

import io
import sys

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from hpsim.documents.edition import LANGUAGES
from hpsim.documents.language import CATALOGUES, catalogue
from tools.translating.texts import texts

HEADER = """\
# hpsim's reports in {name}. Translated by a language model, and not yet read by a native engineer.
# `make translations` keeps the English texts up to date. Keep each {{placeholder}} and each setting's key as it is.
msgid ""
msgstr ""
"Language: {code}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Content-Transfer-Encoding: 8bit\\n"

"""


def write(code: str, places: dict[str, str], translations: dict[str, str]) -> None:
    """Write a language's catalogue, with an empty translation for each text that has none."""
    messages, body = Catalog(code), io.BytesIO()
    for text, place in places.items():
        messages.add(text, translations.get(text, ""), locations=[(place, None)]).flags.clear()
    write_po(body, messages, width=0, omit_header=True)
    assert messages.locale is not None
    header = HEADER.format(code=code, name=messages.locale.english_name)
    (CATALOGUES / f"{code}.po").write_bytes(header.encode() + body.getvalue().rstrip() + b"\n")


def main() -> int:
    """Return 1 if a translation is missing."""
    places, missing = texts(), 0
    for code in LANGUAGES[1:]:
        write(code, places, known := catalogue(code))
        for text in (each for each in places if each not in known):
            print(f"{code}.po lacks: {text}")
            missing += 1
    print(f"{len(places)} texts. Translations that are missing: {missing}.")
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main())
