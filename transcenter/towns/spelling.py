"""The keys by which two spellings of a name are known to be the same.

The gazetteer stores such keys, so it must be built again after a change here.
"""

import re
import unicodedata
from functools import lru_cache

# Unicode does not split these letters into a plain one and an accent.
_PLAIN_LETTERS = {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i"}
_PLAIN_LETTERS |= {"æ": "ae", "œ": "oe", "þ": "th", "&": " and "}
_TRANSLITERATIONS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_ACCENTS = re.compile("[\u0300-\u036f'’‘`ʻʼ]")
_PUNCTUATION = re.compile(r"[^\w\n ]")
_SHORT_WORDS = {
    **dict.fromkeys(("saint", "sainte", "sankt", "sint", "ste"), "st"),
    "fort": "ft",
    "mount": "mt",
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
    "heights": "hts",
    "township": "twp",
    "the": "",
}
# What follows a town's name to tell it from its namesakes, as in Halle (Saale) or Ross-on-Wye.
_QUALIFIER = re.compile(
    r"\s*[(/]\s*"
    r"|[ -](?:(?:an|in|ob|vor|auf) de[rmn]|aan den?|am|an|im|in|bei|upon|on|under|sur|nad|pod)[ -]"
    r"| [aibo]\. ?(?:d\. ?)?",
    re.IGNORECASE,
)
_KINDS_OF_REGION = re.compile(
    r"\b(state|province|provincia|provincie|region|regione|county|co|canton|kanton|land|"
    r"freistaat|voivodeship|wojewodztwo|woj|oblast|kraj|lan|departement|of|de|di|du)\b"
)


def _plain(text: str) -> str:
    """Return the text in lower case, without accents, and with spaces for punctuation."""
    text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    for letter, plain in _PLAIN_LETTERS.items():
        text = text.replace(letter, plain)
    return _PUNCTUATION.sub(" ", text)


def _key(plain: str) -> str:
    """Shorten the common words of each line, and close up the spaces."""
    spaced = " " + plain.replace("\n", " \n ") + " "
    for word, short in _SHORT_WORDS.items():
        spaced = spaced.replace(f" {word} ", f" {short} ")
    return spaced.replace(" ", "")


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Return what the spellings of a name have in common.

    >>> name_key("Łódź"), name_key("Saint-Étienne"), name_key("ST. ETIENNE")
    ('lodz', 'stetienne', 'stetienne')
    """
    return _key(_plain(name.replace("\n", " ")))


def name_keys(names: list[str]) -> list[str]:
    """Return the key of each name. This is several times faster than `name_key` for each."""
    return _key(_plain("\n".join(names))).split("\n")


def spellings(name: str) -> set[str]:
    """Return the keys of a name with its accents dropped, and with them written out.

    >>> sorted(spellings("Münster"))
    ['muenster', 'munster']
    """
    return {name_key(name), name_key(name.lower().translate(_TRANSLITERATIONS))}


def split_qualifier(name: str) -> tuple[str, str]:
    """Return the name proper, and the key of what tells it from its namesakes.

    >>> split_qualifier("Frankfurt am Main"), split_qualifier("Frankfurt/O.")
    (('Frankfurt', 'main'), ('Frankfurt', 'o'))
    """
    proper, *rest = _QUALIFIER.split(name, maxsplit=1)
    return (proper, name_key(rest[0])) if proper and rest else (name, "")


def region_key(name: str) -> str:
    """Return the key of a state or province, without a word for its kind.

    >>> region_key("Provincia di Milano"), region_key("Co. Cork"), region_key("CO")
    ('milano', 'cork', 'co')
    """
    plain = _plain(name)
    return _key(_KINDS_OF_REGION.sub(" ", plain)) or _key(plain)
