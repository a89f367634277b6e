"""Telling that two spellings are one province.

Any name matches itself in another case or spacing. Iran's provinces also match across languages and
transliterations, which would be unsafe at large: Henan is not Hunan.
"""

import re

from stations.readers.files.text import fold, name_key

_IRAN = {
    "البرز": "Alborz|Elburz",
    "اردبیل": "Ardabil",
    "بوشهر": "Bushehr",
    "چهارمحال و بختیاری": "Chaharmahal and Bakhtiari|Charmahal Bakhtiari|Chaharmahal",
    "آذربایجان شرقی": "East Azerbaijan",
    "آذربایجان غربی": "West Azerbaijan",
    "فارس": "Fars",
    "گیلان": "Gilan|Guilan",
    "گلستان": "Golestan",
    "همدان": "Hamadan",
    "هرمزگان": "Hormozgan",
    "ایلام": "Ilam",
    "اصفهان": "Isfahan",
    "کرمان": "Kerman",
    "کرمانشاه": "Kermanshah",
    "خوزستان": "Khuzestan",
    "کهگیلویه و بویراحمد": "Kohgiluyeh and Boyer-Ahmad|Kohkiluyeh Boyer-Ahmad",
    "کردستان": "Kurdistan",
    "لرستان": "Lorestan",
    "مرکزی": "Markazi",
    "مازندران": "Mazandaran",
    "خراسان شمالی": "North Khorasan",
    "خراسان رضوی": "Razavi Khorasan",
    "خراسان جنوبی": "South Khorasan",
    "قزوین": "Qazvin",
    "قم": "Qom",
    "سمنان": "Semnan",
    "سیستان و بلوچستان": "Sistan and Baluchestan",
    "تهران": "Tehran|Teheran",
    "یزد": "Yazd",
    "زنجان": "Zanjan",
}
_FILLERS = {"province", "of", "ostan", "استان", "and", "va", "و", "e", "ye", "o"}
_QUALIFIERS = {
    "east": r"east(ern)?|shar(gh|q)i",
    "west": r"west(ern)?|(gh|q)arbi",
    "north": r"north(ern)?|sh[ou]mali",
    "south": r"south(ern)?|j[aou]n[ou]+bi",
    "razavi": r"r[ae]zavi",
}


def _sound(name: str) -> str:
    """What transliterations of a Persian name have in common."""
    qualifier, kept = "", []
    for word in re.findall(r"[^\W_]+", fold(name).replace("'", "")):
        if qualifiers := [key for key, forms in _QUALIFIERS.items() if re.fullmatch(forms, word)]:
            qualifier = qualifiers[0]
        elif word not in _FILLERS:
            kept.append(word)
    sound = "".join(kept).replace("kh", "k").replace("gh", "q")
    sound = re.sub("[aeiy]+", "a", re.sub("[ou]+", "o", sound))
    return qualifier + re.sub(r"(.)\1", r"\1", sound)


_BY_SOUND = {
    _sound(spelling): persian
    for persian, spellings in _IRAN.items()
    for spelling in (persian, *spellings.split("|"))
}


def persian_name(name: str) -> str:
    """The Persian name of one of Iran's provinces, or ""."""
    return _BY_SOUND.get(_sound(name), "")


def usual_name(name: str) -> str:
    """The usual English spelling of one of Iran's provinces. Any other name stays."""
    return _IRAN.get(persian_name(name), name).split("|")[0]


def province_key(name: str) -> str:
    return name_key(persian_name(name) or name)
